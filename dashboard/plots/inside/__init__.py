"""Why a model scatters as it does: its wave, phase shifts and regime."""
