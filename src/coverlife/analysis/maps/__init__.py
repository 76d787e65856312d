"""Where on a surface corrosion is likely."""
