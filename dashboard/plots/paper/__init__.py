"""The figures and the table of Tulin, Yu and Zurek, arXiv:1302.3898, computed on demand."""

from dashboard.plots.paper import angles, halos, mediator_mass, regimes, relic, velocity

FIGURES = {
    figure.key: figure
    for figure in (
        regimes.FIGURE_1,
        mediator_mass.FIGURE_2,
        velocity.FIGURE_3,
        velocity.FIGURE_4,
        angles.FIGURE_5,
        halos.FIGURE_6,
        mediator_mass.FIGURE_7,
        relic.FIGURE_8,
        relic.FIGURE_9,
        halos.FIGURE_10,
        relic.TABLE_1,
    )
}
