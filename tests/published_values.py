"""For each row of docs/published-methods.md, where each value under "Ours" is in the result.

A path goes through keys, attributes, positions in a list, and the names of a list's entries.
"""

PATHS = {
    "Model with a complexity index": (
        "model.fit.total_faults model.fit.parameters.s model.fit.parameters.b "
        "model.fit.checks.r_squared model.fit.checks.mse"
    ),
    "Classes of complexity": "sufficiency.class",
    "Test sufficiency": "sufficiency.outcome",
    "Time to the next failure": "time_to_next.value",
    "Faults left after 16 hours": "faults_left.value",
    "The rule for the number of intervals": "intervals model.fit.total_faults",
    "The index on Space": "sufficiency.index model.fit.total_faults sufficiency.outcome",
    "Refined forecast of the total": "sufficiency.refined_total",
    "Exponential curve": (
        "model.fit.parameters.a model.fit.parameters.b model.fit.checks.r_squared "
        "model.fit.checks.mse"
    ),
    "Release at least cost": "cost.more_testing",
    "Release at a target reliability": "target.even_time",
    "Delayed S-shaped curve": "models.delayed-s-shaped.total_faults",
    "Inflection S-shaped curve": "models.inflection-s-shaped.total_faults",
    "Two types of fault": "models.two-fault-types.total_faults",
    "Generalised (Weibull) curve": "models.weibull.total_faults",
    "Logarithmic curve": "models.musa-okumoto.aic",
    "Early intervals dropped or pooled": (
        "models.schneidewind-dropped.total_faults models.schneidewind-pooled.total_faults"
    ),
    "Jelinski-Moranda on counts": "models.grouped-jelinski-moranda.total_faults",
    "Schick-Wolverton on counts": "models.grouped-schick-wolverton.total_faults",
    "RBF network": "model.validation.r_squared model.validation.mse model.validation.naive_mse",
    "Elman network": "model.validation.r_squared model.validation.mse",
    "Jelinski-Moranda": (
        "model.fit.details.whole_N model.fit.details.whole_rate model.fit.details.mttf "
        "model.fit.details.mean_time_to_clear"
    ),
    "The same, on five failures": "model.fit.details.whole_N model.fit.details.whole_rate",
    "Time to clear every fault, 99.9% sure": "model.fit.details.time_to_clear_from_start",
    "That time at the printed rate": ".",
    "Variances, correlation and three-sigma margin": "0.0 0.1 1 2",
    "Hyperexponential model": "fast_share fast_rate",
    "Basic execution time": "models.goel-okumoto.total_faults",
    "Schick-Wolverton": "models.schick-wolverton.total_faults",
    "Geometric model": (
        "models.moranda-geometric.parameters.K models.moranda-geometric.details.mttf"
    ),
    "Differential model": "models.littlewood.total_faults",
    "Bayesian model, linear growth": "models.littlewood-verrall.details.gap_percentile_50",
    "Bayesian model, quadratic growth": "model.fit.details.gap_percentile_50",
    "Bayesian model, Musa's growth": "model.fit.details.gap_percentile_50",
    "Higher-order chain as a first-order graph": (
        "orders.1.states orders.1.transitions states transitions"
    ),
    "The nanosatellite's failure rate at 1,000 hours, by order": (
        "orders.0.failure_rate orders.1.failure_rate failure_rate"
    ),
    "Higher-order model in discrete time": "approximate_reliability reliability",
    "Mean visits": "modules.0.visits modules.1.visits",
    "Higher-order model in continuous time": "mttf",
    "Failures on transitions": "failure_rate",
    "Rates that follow growth curves": "testing.reliability_along_curves reliability",
    "Choice of order by AIC, BIC and HQIC": (
        "order order_fits.0.aic order_fits.1.aic order_fits.2.aic"
    ),
    "Transitions by Baum-Welch": ("baum_welch.log_likelihood baum_welch.transitions.0.probability"),
    "Control flow from UML diagrams": "modules.0.visits",
    "Use cases and actors from pairwise comparisons": "actor_shares.guest probabilities.browse",
    "Choice of model by the complexity index": "advice.index",
    "Black-box scenarios, and counts of tests": "covered counts.exhaustive",
    "White-box scenarios, with variables that the program sets": "covered",
    "When to switch to white box, and the 1% rule": "switch.threshold complex_failures.complex",
    "Structure function from a diagram": "function",
    "States with limited repairs, in series": "states.working states.down",
    "The same, in parallel": "states.working states.down",
    "Availability with software updates": "steady_availability",
    "Faults from nine counts": "total_faults failure_rate run_reliability",
    "Faults from two test periods": "",
    "Regression, and the field failure rate": "total_faults field_failure_rate",
    "Faults from volume": "total_faults",
    "Fixes in a release": "total_faults",
    "Seeded faults": "total_faults",
    "Sampled instructions": "total_faults",
    "Two teams": "total_faults",
    "Quality index": "quality_index",
    "Reliability from runs": "reliability",
    "Reliability after fixes": "reliability",
    "Growth with imperfect fixes": "reliability",
    "Fuzzy ratings, by the weakest link": "score",
    "Fuzzy ratings, by a capped sum": "score",
    "Fuzzy composition along paths": "score",
}
