"""A film from a plot's save menu."""

from PIL import Image

from explorer.state.lessons import opened, tour_step


def test_a_plots_save_menu_films_the_steps_play(visit):
    page = visit("tour=1").page
    card = page.locator("[data-plot=duals]")
    card.hover()
    card.get_by_role("button", name="Save").click()
    with page.expect_download() as download:
        card.get_by_role("button", name="GIF").click()
    assert download.value.suggested_filename == "gabor-duals.gif"
    play = tour_step(opened([("tour", "1")]).settings).play
    with Image.open(download.value.path()) as film:
        assert film.info["comment"].decode().endswith(f"L={','.join(map(str, play.values))}")
        assert film.n_frames == len(play.values)
