"""Exports, as other programs read them."""

import json

import pyproj
import pytest
import shapely
import windIO
from conftest import aeolia, rows


def export(folder, example):
    aeolia("init", example, cwd=folder)
    brief = ["--generations=1", "--set=islands.count=1", "--out=out"]
    best = aeolia("run", f"{example}.toml", *brief, cwd=folder)["best"]
    aeolia("export", "out", "--out=export", cwd=folder)
    return folder / "export", best


@pytest.mark.parametrize("example", ["horns-rev", "own-site", "offshore", "iea37-16", "mosetti-1"])
def test_windio_validates_the_system(tmp_path, example):
    folder, best = export(tmp_path, example)
    windIO.validate(folder / "system.yaml", "plant/wind_energy_system")
    [layout] = windIO.load_yaml(folder / "system.yaml")["wind_farm"]["layouts"]
    assert layout["coordinates"]["x"] == [float(row["x"]) for row in rows(folder / "layout.csv")]
    assert len(layout["coordinates"]["y"]) == best["turbines"]


def test_the_map_is_where_proj_puts_it(tmp_path):
    folder, _ = export(tmp_path, "own-site")
    features = json.loads((folder / "layout.geojson").read_text())["features"]

    def shapes(role):
        own = [feature for feature in features if feature["properties"]["role"] == role]
        return [shapely.geometry.shape(feature["geometry"]) for feature in own]

    project = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform
    [boundary], zones = shapes("boundary"), shapes("exclusion")
    assert boundary.is_valid and boundary.exterior.is_ccw and zones
    for point, row in zip(shapes("turbine"), rows(folder / "layout.csv"), strict=True):
        wanted = (float(row["x"]), float(row["y"]))
        assert project(point.x, point.y) == pytest.approx(wanted, abs=0.001)
        assert boundary.contains(point) and not any(zone.contains(point) for zone in zones)


@pytest.mark.parametrize(
    ("code", "longitude", "latitude"),
    [
        (27700, -3.5, 55.5),
        (2154, 2.5, 47.0),
        (31467, 9.5, 52.0),
        (28992, 5.5, 52.5),
        (3035, 14.0, 54.0),
        (2277, -99.0, 31.0),
        (5070, -98.0, 40.0),
        (28355, 147.0, -36.0),
        (2193, 175.5, -40.5),
        (5514, 15.5, 49.8),
        (23700, 19.0, 47.2),
        (27572, 2.5, 47.0),
        (3395, -155.8, 20.2),
    ],
)
def test_a_layer_in_a_national_grid_lands_where_proj_puts_it(tmp_path, code, longitude, latitude):
    x, y = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(longitude, latitude)
    (tmp_path / "point.csv").write_text(f"x,y\n{x},{y}\n")
    for crs in [f"EPSG:{code}", pyproj.CRS(code).to_wkt("WKT1_ESRI")]:
        facts = aeolia("inspect", tmp_path / "point.csv", "--crs", crs)
        to_zone = pyproj.Transformer.from_crs(4326, facts["crs"], always_xy=True)
        # Published shifts between datums differ by a few metres.
        assert facts["extent"][:2] == pytest.approx(to_zone.transform(longitude, latitude), abs=3)
