from dataclasses import replace

import harmsat
from extract.catalog import EXTRACTORS
from extract.judge import Judge
from extract.order import Order
from harmonic_terms.reading import Reader
from harmsat.notations import read_expression, write
from rewrites.catalog import RULES
from rewrites.context import Context
from saturate.matching import matcher
from saturate.search import Search
from saturate.strategy import STRATEGIES, Strategy


def searched(text, strategy=STRATEGIES["full"]):
    search = Search(read_expression(text).tree, Reader("n"), strategy)
    search.run()
    return search


def test_one_class_holds_competing_forms_and_the_order_chooses_among_them():
    search = searched("P(n, [1/(k + 1), 1/(k + 1)])")
    snapshot = search.schedule.snapshot()
    (chain,) = snapshot.root.expression.atoms
    rules = {relation.rule for relation in snapshot.relations[chain]}
    assert rules >= {"summation-by-parts", "repeated-levels"}

    def extracted(name):
        judge = Judge(Order.of([name]), search.presenter)
        return judge.written(EXTRACTORS["elimination"].extract(snapshot, judge))

    (shallow, paper), (short, size) = extracted("paper"), extracted("size")
    assert (paper.depth, size.depth) == (1, 2)
    assert size.size < paper.size
    assert write(shallow) != write(short)


def test_egglog_joins_sums_that_rewrite_to_the_same_combination():
    search = searched("P(n, [1/(k*(k + 1))]) + harmonic(n)*P(n, [1/(k**2 + k)]) + H(n, [2])")
    factored, expanded, *others = sorted(
        search.root.expression.chains(), key=lambda chain: -chain.levels[0].cost[4] - chain.cost[2]
    )
    graph = search.graph
    assert graph.class_of(factored) == graph.class_of(expanded)
    assert all(graph.class_of(other) != graph.class_of(factored) for other in others)
    assert graph.classes < len(graph.atoms)


def test_egglog_matches_the_rules_whose_guards_hold():
    atoms = searched(
        "Sum(harmonic(k + 2)/(2*k + 1), (k, 1, n)) + P(n, [k, 1/(k**2 + 1)])"
    ).graph.atoms
    expected = [
        tuple(rule for rule in RULES if all(g.holds(atom, Context()) for g in rule.guards))
        for atom in atoms
    ]
    assert len(set(expected)) > 5
    assert matcher(RULES).match(atoms, Context()) == expected


def test_the_cascade_takes_one_rule_for_each_sum():
    search = searched("P(n, [1/(k + 1), 1/(k + 1)])", STRATEGIES["cascade"])
    assert {len(relations) for relations in search.graph.relations.values()} == {1}


def test_backoff_holds_a_sideways_rule_back():
    text = " + ".join(f"H(n, [{weight}, 1])" for weight in range(2, 8))

    def most_fired(backoff):
        iterations = searched(text, replace(Strategy(), backoff=backoff)).growth.iterations
        return max(iteration.fired.get("stuffle-outer", 0) for iteration in iterations)

    assert (most_fired(2), most_fired(64)) == (2, 6)


def test_the_full_strategy_finishes_the_search_of_the_papers_rules():
    text = "P(n, [(1/2)**k/(k**2 + 8*k + 15), (-1)**k/(k**3 + 2)])"
    assert not harmsat.reduce(text, strategy="paper").cost < harmsat.reduce(text).cost
