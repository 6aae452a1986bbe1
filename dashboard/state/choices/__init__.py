"""The parameters of the state, one module a topic. `dashboard.state.State` joins them."""
