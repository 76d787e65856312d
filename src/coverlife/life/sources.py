"""The publications that the models and their defaults come from."""

YANG = "Yang et al. (2017)"
LU = "Lu et al. (2011)"
ZHANG = "Zhang et al. (2019)"
LI = "C. Q. Li"
SOBHANI = "Sobhani and Ramezanianpour"
FIB = "fib Bulletin 34"
LIFE365 = "the Life-365 model"
VU = "Vu and Stewart (2000)"

REFERENCES = {
    FIB: "fib Bulletin 34 (2006). Model Code for Service Life Design. It was not consulted; the "
    "values are those of public implementations.",
    LIFE365: "Life-365 Service Life Prediction Model, by the Life-365 Consortium. The name is a "
    "trademark of the Silica Fume Association. The manual was not consulted, and no result has "
    "been compared with the program's.",
    VU: "Vu and Stewart (2000), as others quote it. The paper was not consulted.",
    YANG: "D.-H. Yang, T.-H. Yi and H.-N. Li (2017). A performance-based design method for "
    "chloride-induced cover cracking of RC structures.",
    LU: "Z.-H. Lu, Y.-G. Zhao, Z.-W. Yu and F.-X. Ding (2011). Probabilistic evaluation of "
    "initiation time in RC bridge beams with load-induced cracks exposed to de-icing salts. "
    "Cement and Concrete Research.",
    ZHANG: "D. Zhang, Y. Zeng, M. Fang and W. Jin (2019). Service life prediction of precast "
    "concrete structures exposed to chloride environment.",
    LI: "C. Q. Li. Time dependent reliability analysis of the serviceability of corrosion affected "
    "concrete structures.",
    SOBHANI: "J. Sobhani and A. A. Ramezanianpour. Chloride-induced corrosion of RC structures.",
}
