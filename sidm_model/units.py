"""Constants that join natural units to the ones astronomers use."""

C_KMS = 299_792.458
HBAR_C_GEV_CM = 1.973269804e-14
GRAMS_PER_GEV = 1.78266192e-24
MEV_PER_GEV = 1e3
PLANCK_MASS_GEV = 1.22089e19

# σ/m of 1 GeV⁻³, in cm²/g
CM2_PER_G = HBAR_C_GEV_CM**2 / GRAMS_PER_GEV
# σv of 1 GeV⁻², in cm³/s
CM3_PER_S = HBAR_C_GEV_CM**2 * C_KMS * 1e5
