"""What a reader sees of the plots, on the page or in a lesson file."""

import numpy as np
from numpy.testing import assert_allclose

# By the figure in view: its ranges, its kinds of axis and their labels, and its sources' numbers.
FIGURES = """() => {
    const numbers = (value) => typeof value === "object" ? [...value].flatMap(numbers)
        : typeof value === "number" ? [value] : []
    // A long column is compared at every few numbers, since it takes long to hand over.
    const thinned = (all) => all.filter((_, place) => place % Math.ceil(all.length / 997) === 0)
    const views = [...Bokeh.index.all_views()].filter(({model, el}) =>
        model.type === "Figure" && el.checkVisibility({visibilityProperty: true}))
    return Object.fromEntries(views.map(({model}) => [model.name, {
        ranges: [model.x_range, model.y_range].flatMap(({start, end}) => [start, end]),
        axes: [model.x_scale.type, model.y_scale.type,
            ...[...model.below, ...model.left].map((axis) => axis.axis_label)],
        sources: Object.fromEntries(model.renderers.map(({data_source: {name, data}}) => {
            const all = Object.keys(data).sort().flatMap((key) => numbers(data[key]))
            return [name, all.length ? [all.length, ...thinned(all)] : []]
        }).filter(([name, all]) => all.length && !name.endsWith(".axes"))),
    }]))
}"""
# The page has its own words and buttons round a step's, so only the cards are compared.
WORDS = """page => [...page.querySelectorAll(".card")].filter((card) => card.offsetParent).map(
    (card) => [card.dataset.plot, ...[".title", ".legend", ".finding"].map(
        (part) => card.querySelector(part).textContent)])"""


def shown(app):
    return app.page.locator(".page").evaluate(WORDS), app.page.evaluate(FIGURES)


def assert_same(ours, theirs):
    (words, figures), (other_words, others) = ours, theirs
    assert words == other_words, (words, other_words)
    assert figures.keys() == others.keys() != set()
    for name, figure in figures.items():
        other = others[name]
        assert figure["axes"] == other["axes"]
        assert_allclose(figure["ranges"], other["ranges"], rtol=1e-6, err_msg=name)
        assert figure["sources"].keys() == other["sources"].keys() != set()
        for key, numbers in figure["sources"].items():
            both = (np.array(each, float) for each in (numbers, other["sources"][key]))
            # Single precision on the way, and another process's rounding.
            assert_allclose(*both, rtol=1e-6, atol=1e-13, err_msg=key)
