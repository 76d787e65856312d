"""The publications that the models and their defaults come from."""

YANG = "Yang et al. (2017)"
LU = "Lu et al. (2011)"
ZHANG = "Zhang et al. (2019)"
LI = "C. Q. Li"
SOBHANI = "Sobhani and Ramezanianpour"
FIB = "fib Bulletin 34"
LIFE365 = "the Life-365 model"
OWN = "coverlife's own method"
CAI = "Cai et al. (2020)"
SAGUES = "Sagüés, Kranc et al. (2001)"
YANG_ZHU = "Yang, Zhu and Wei"
FLAH = "Flah and Nehdi"
BOSCHMANN = "Boschmann, Angst and Elsener (2018)"
MATTHEWS_BARS = "the bar tests of Matthews et al."
MATTHEWS_BEAMS = "the beam tests of Matthews, Palermo and Scott"
FU = "Fu and Feng (2021)"
VU = "Vu and Stewart (2000)"
JCSS = "the JCSS Probabilistic Model Code"
SCENARIOS = "Meinshausen et al. (2020) and IPCC AR6"

REFERENCES = {
    FIB: "fib Bulletin 34 (2006). Model Code for Service Life Design. It was not consulted; the "
    "values are those of public implementations.",
    JCSS: "Joint Committee on Structural Safety, Probabilistic Model Code, chapter 2.21, on the "
    "environmental exposure of reinforced concrete.",
    SCENARIOS: "Meinshausen et al. (2020), for the CO2 of the SSP scenarios; IPCC Sixth Assessment "
    "Report, Figure SPM.8a, for their warming.",
    LIFE365: "Life-365 Service Life Prediction Model, by the Life-365 Consortium. The name is a "
    "trademark of the Silica Fume Association. The manual was not consulted.",
    CAI: (
        "Cai et al. (2020), doi:10.1016/j.cemconres.2020.106164. Surface chloride at marine "
        "sites, from a public copy of the data; the paper was not consulted."
    ),
    SAGUES: (
        "Sagüés, Kranc et al. (2001), Florida Department of Transportation, contract BA502. "
        "Cores from marine bridges, from a public copy of the data."
    ),
    YANG_ZHU: (
        "Yang, Zhu and Wei, doi:10.5061/dryad.66t1g1k6j. Migration coefficients, "
        "model-transcribed from a public copy and not proof-read."
    ),
    FLAH: "Flah and Nehdi's compilation of ASTM C1556 tests, model-transcribed and not proof-read.",
    BOSCHMANN: (
        "Boschmann, Angst and Elsener (2018), ETH Research Collection 20.500.11850/282371. "
        "Critical chloride of cores from Swiss structures."
    ),
    MATTHEWS_BARS: (
        "Matthews et al., doi:10.1016/j.conbuildmat.2024.137023. A database of tensile tests on "
        "corroded bars."
    ),
    MATTHEWS_BEAMS: (
        "Matthews, Palermo and Scott, Zenodo record 8062007. A database of corroded beams in "
        "bending."
    ),
    FU: (
        "Fu and Feng (2021), doi:10.1016/j.jobe.2020.102118. A database of corroded beams in shear."
    ),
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
