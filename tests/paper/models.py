"""Models named the way the paper's figures label them."""

from sidm_model import YukawaModel

SIGNS = ("attractive", "repulsive")


def model_at(b, potential="attractive", alpha=1e-2, m_x_gev=100.0):
    """The model with this b = α m_X/m_φ. The default α is that of Figs. 3 and 4."""
    m_phi_mev = 1e3 * alpha * m_x_gev / b
    return YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha, potential=potential)
