"""Pure formulas. They work in US units with NFPA's constants; `units` converts at the edges."""
