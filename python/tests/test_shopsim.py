"""The package as its users meet it, against the command."""

import json
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy
import pandas
import pytest
import shopsim

ROOT = Path(__file__).resolve().parents[2]
LINE = {"stages": 2, "jobs": [[5, 1], [1, 5], [3, 3]], "spread": 0.2, "replications": 200, "policies": ["listed"]}
STREAM = {"times": [{"dist": "exponential", "mean": 0.8}], "interarrival": {"dist": "exponential", "mean": 1}}
QUEUE = {"stages": 1, "horizon": 2000, "replications": 4, "jobs": {"generate": STREAM}, "policies": ["spt"]}
ENDLESS = {**QUEUE, "horizon": 1.9e9, "replications": 1}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "shopsim", *map(str, arguments)], capture_output=True, text=True, check=False
    )


def means(results, metric):
    return results.summary().query("metric == @metric").set_index("policy")["mean"]


@pytest.mark.parametrize("name, runs", [("cannery", 12_000), ("foundry", 2), ("what-if", 20)])
def test_numbers_and_tables_equal_the_commands(name, runs):
    file = ROOT / "scenarios" / f"{name}.yaml"
    policy = ["listed", "neh"] if name == "cannery" else ["fifo"]
    flags = [f"--replications={runs}", "--seed=7", *(f"--policy={own}" for own in policy), "--no-charts"]
    printed = command("run", file, *flags, "--json")
    command("run", file, *flags, "--raw", "--out=theirs")
    results = shopsim.run(file, replications=runs, seed=7, policy=policy)
    assert results.to_dict() == json.loads(printed.stdout)
    for table in ["summary", "schedule", "jobs", "replications"]:
        ours, theirs = getattr(results, table)(), pandas.read_csv(f"theirs/{table}.csv")
        theirs = theirs.astype({"job": str}) if "job" in theirs else theirs
        pandas.testing.assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-13)
    results.write("ours", charts=False)
    assert Path("ours/summary.csv").read_text() == Path("theirs/summary.csv").read_text()


def test_jobs_may_be_a_dataframe():
    orders = pandas.DataFrame({"Cut": [5, 1], "Weld": [1, 5]}, index=["007", "=A1"])
    results = shopsim.run({"jobs": orders, "policies": ["listed", "johnson"]})
    assert results.best == "johnson" and means(results, "makespan").to_dict() == {"listed": 11, "johnson": 7}
    assert set(results.schedule()["job"]) == {"007", "=A1"}
    assert results.readings[0].startswith("DataFrame.csv: 2 jobs")
    assert shopsim.run(orders, policy="johnson").to_dict()["cells"][0]["policies"][0]["sequence"] == ["=A1", "007"]


def test_dates_lengths_and_gaps_in_a_dataframe_are_read():
    orders = pandas.DataFrame(
        {
            "Order": ["a", "b"],
            "Cut": pandas.to_timedelta(["90 min", "26 h"]),
            "Weld": [None, 2.0],
            "Due": pandas.to_datetime(["2027-03-01 09:00", "2027-03-03 00:00"]),
        }
    )
    start = pandas.Timestamp("2027-03-01 08:00")
    results = shopsim.run({"jobs": orders, "time_unit": "h", "start": start}, policy="listed")
    assert means(results, "makespan").item() == 29.5 and means(results, "total_tardiness").item() == 0.5


STEPS = pandas.DataFrame({"Order": list("aabb"), "Machine": ["saw", "mill"] * 2, "Time": [5, 6, 7, 8]})
ORDERS = pandas.DataFrame({"Order": ["a", "b"], "Product": [100, 200]})


@pytest.mark.parametrize(
    "jobs",
    [
        pandas.DataFrame([[5, 6], [7, 8]]),
        pandas.DataFrame([[5, 6], [7, 8]], columns=[1, 2]),
        pandas.DataFrame([["a", 5, 6], ["b", 7, 8]]),
        pandas.DataFrame([[5, 6], [7, 8]], index=pandas.Index([11, 12], name="Job"), columns=["saw", "mill"]),
        STEPS.set_axis(["r1", "r2", "r3", "r4"]),
        STEPS.set_index("Order", drop=False),
        STEPS.groupby("Order")[["Machine", "Time"]].apply(lambda own: own),
        pandas.concat({"week 1": STEPS[:2], "week 2": STEPS[2:]}),
        [ORDERS, STEPS.drop(columns="Order").assign(Product=[100.0, 100.0, 200.0, 200.0], Step=[1, 2, 1, 2])],
    ],
)
def test_every_shape_of_dataframe_gives_the_same_two_jobs(jobs):
    found = shopsim.run(jobs, policy="listed")
    assert list(found.jobs()["mean"]) == [11, 20], found.readings


def test_what_a_table_cannot_hold_is_refused_and_numpy_is_understood():
    with pytest.raises(shopsim.InputError, match="`Cut min` and `Cut max`"):
        shopsim.run(pandas.DataFrame({"Order": ["a", "b"], "Cut": [[4, 6], [5, 7]], "Weld": [8, 2]}))
    time, start = numpy.timedelta64(120 * 10**9, "ns"), numpy.datetime64("2027-03-01T08:00", "ns")
    shop = {"stages": numpy.int64(1), "jobs": [[time]], "time_unit": "min", "start": start}
    assert means(shopsim.run(shop, policy=numpy.array(["spt", "lpt"])), "makespan").to_dict() == {"spt": 2, "lpt": 2}
    assert shopsim.run("jobs: [[1, 2]]", stages=2, require=["makespan <= 1"]).best is None


def test_settings_reach_factors_and_keys():
    shop = {"factors": {"m": [1, 2]}, "stages": [{"machines": "$m"}], "jobs": [[4], [4]], "policies": ["listed"]}
    results = shopsim.run(shop, m=2, deadline=5, out="out")
    assert means(results, "makespan").item() == 4 and means(results, "on_time").item() == 1
    assert Path("out/report.html").exists()


def test_policies_in_python_match_the_built_in_ones():
    seen = []

    def shortest(plan):
        seen.append(plan)
        return plan.sorted_by(lambda job: plan.time(job, 0))

    twin = {"name": "twin", "sequence": "spt", "stage": "S1"}
    found = means(shopsim.run({**LINE, "policies": [twin]}, sequences={"shortest": shortest}), "makespan")
    assert found["shortest"] == found["twin"]
    assert (seen[0].jobs, seen[0].work(2), seen[0].route(0), seen[0].due(0)) == (3, 6, [[(0, 5)], [(1, 1)]], None)
    found = means(shopsim.run(QUEUE, dispatch={"own": lambda job: job.time}), "mean_flow")
    assert found["own"] == found["spt"]
    named = {**QUEUE, "policies": [{"name": "mine", "dispatch": "own"}]}
    assert list(means(shopsim.run(named, dispatch={"own": lambda job: job.since}), "mean_flow").index) == ["mine"]


@pytest.mark.parametrize("kind, shop", [("sequences", LINE), ("dispatch", {**ENDLESS, "policies": ["own"]})])
def test_an_exception_in_a_policy_comes_back_as_itself(kind, shop):
    error = LookupError("mine")

    def fail(_):
        raise error

    with pytest.raises(LookupError) as caught:
        shopsim.run(shop, **{kind: {"own": fail}})
    assert caught.value is error and caught.traceback[-1].name == "fail"


def test_a_policy_that_gives_nonsense_is_told_so():
    with pytest.raises(shopsim.InputError, match="each of the numbers 0 to 2 once"):
        shopsim.run(LINE, sequences={"own": lambda plan: [0, 0, -1]})
    for rule in [lambda job: job.due, lambda job: float("nan")]:
        with pytest.raises(shopsim.InputError, match="`own` gave (None|nan)"):
            shopsim.run(QUEUE, dispatch={"own": rule})


def test_bad_input_has_the_commands_message():
    Path("shop.yaml").write_text("stages: 2\njobs: [[1, -2]]\n")
    for arguments, settings in [([], {}), (["--threads=0"], {"threads": 0})]:
        with pytest.raises(shopsim.InputError) as caught:
            shopsim.run("shop.yaml", **settings)
        refused = command("run", "shop.yaml", *arguments)
        assert refused.returncode == 2 and refused.stderr.startswith(f"error: {caught.value}\n")
    with pytest.raises(shopsim.InputError, match="replications"):
        shopsim.run(LINE, replicatoins=5)
    with pytest.raises(shopsim.InputError, match=r"^DataFrame\.csv:3"):
        shopsim.run({"jobs": pandas.DataFrame({"Cut": [1, -1], "Weld": [1, 1]})})
    with pytest.raises(shopsim.InputError, match="cannot hold"):
        shopsim.run({**LINE, "name": object()})


def test_a_warning_is_one_in_python_too():
    with pytest.warns(shopsim.ShopWarning, match="backlog") as caught:
        shopsim.run({**QUEUE, "jobs": {"generate": {**STREAM, "times": [2]}}})
    assert caught[0].filename == __file__


def test_a_notebook_shows_the_answer_the_table_and_a_chart():
    shop = {**LINE, "policies": ["johnson", {"name": "<i>x", "sequence": "listed"}]}
    html = shopsim.run(shop)._repr_html_()
    assert all(part in html for part in ["Use johnson", "<table", "<svg"]) and "<i>" not in html
    assert "<svg" in shopsim.improve(LINE)._repr_html_()


def test_improve_and_fit_do_what_their_commands_do():
    Path("shop.yaml").write_text(json.dumps(LINE))
    assert shopsim.improve("shop.yaml").to_dict() == json.loads(command("improve", "shop.yaml", "--json").stdout)
    starts = pandas.date_range("2027-03-01 08:00", periods=40, freq="7min")
    ends = starts + pandas.to_timedelta([3 + case % 4 for case in range(40)], unit="min")
    log = pandas.DataFrame({"case": range(40), "activity": "cut", "start": starts, "complete": ends})
    log.to_csv("log.csv", index=False)
    command("fit", "log.csv", "--out=fitted", "--no-charts")
    fits = shopsim.fit(log)
    assert (fits.times, fits.model) == (Path("fitted/times.yaml").read_text(), Path("fitted/model.yaml").read_text())
    assert means(shopsim.run(fits.model, policy="fifo", replications=5), "mean_flow").item() >= 3


@pytest.mark.parametrize("shop", [ENDLESS, {"jobs": {"taillard": 51}, "policies": ["optimize"], "seconds": 900}])
def test_a_long_run_shows_progress_lets_python_go_on_and_stops_at_ctrl_c(shop, capsys):
    shop, shown = dict(shop), []

    def interrupt_at_progress():
        while not shown:
            time.sleep(0.05)
            shown.extend(re.findall(r"shopsim: \d+%", capsys.readouterr().err))
        signal.raise_signal(signal.SIGINT)

    seconds = shop.pop("seconds", None)
    threading.Thread(target=interrupt_at_progress, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        shopsim.run(shop, seconds=seconds)
    assert shown


def test_pandas_is_optional():
    script = f"import sys; sys.modules['pandas'] = None; import shopsim; found = shopsim.run({LINE}); print(found)"
    done = subprocess.run(
        [sys.executable, "-c", f"{script}; found.jobs()"], capture_output=True, text=True, check=False
    )
    assert "mean makespan" in done.stdout and "pip install pandas" in done.stderr


@pytest.mark.parametrize("page", ["docs/python.md", "docs/from-simpy.md", "README.md"])
def test_the_manuals_python_runs(page):
    names = {}
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    for block in blocks:
        exec(block, names)
    assert blocks
    if "flows" in names:
        theirs = names["results"].replications().query("policy == 'fifo'")["mean_flow"]
        ours = pandas.Series(names["flows"])
        assert abs(ours.mean() - theirs.mean()) < 4 * (ours.sem() ** 2 + theirs.sem() ** 2) ** 0.5
