"""The service through the client that openapi-python-client generates. mypy checks this file against it."""

import importlib
import io
import json
import os
import time
import unittest
from pathlib import Path
from typing import TypeVar

from ruamel.yaml import YAML
from walkrank_client import AuthenticatedClient
from walkrank_client.api.graphs import append_edges, create_graph, list_edges, list_edges_csv, put_nodes
from walkrank_client.api.insights import get_plan, get_plan_csv
from walkrank_client.api.jobs import create_job, get_job
from walkrank_client.api.leaderboards import get_leaderboard, get_leaderboard_csv, put_leaderboard
from walkrank_client.api.rankings import get_graph_ranking_csv, get_job_ranking, get_job_ranking_csv, rank, rank_csv
from walkrank_client.models import (
    Code,
    CreateGraphFilesBody,
    EdgeList,
    Graph,
    InputEdge,
    Job,
    JobParams,
    Leaderboard,
    ListEdgesResponse200,
    NodeList,
    Plan,
    Problem,
    Ranking,
    Status,
)
from walkrank_client.types import UNSET, File, Unset

T = TypeVar("T")

CLIENT: AuthenticatedClient = AuthenticatedClient(os.environ["WALKRANK_URL"], token=os.environ["WALKRANK_KEY"])
EDGES: EdgeList = EdgeList(edges=[InputEdge(source="a", target="b", time=1), ["b", "c", 2]])
TOP_OF_CSV: str = r"^rank,node,score,log10_score\n1,b,"


def expect(kind: type[T], answer: object) -> T:
    assert isinstance(answer, kind), answer
    return answer


def file(text: str) -> File:
    return File(io.BytesIO(text.encode()), file_name="file.csv")


def upload() -> str:
    return expect(Graph, create_graph.sync(client=CLIENT, body=EDGES)).id


def run(graph: str, params: JobParams | Unset = UNSET) -> str:
    """Queues a job, and polls until it has succeeded."""
    job = expect(Job, create_job.sync(graph, client=CLIENT, body=params))
    for _ in range(6000):
        job = expect(Job, get_job.sync(job.id, client=CLIENT))
        if job.status not in (Status.QUEUED, Status.RUNNING):
            break
        time.sleep(0.01)
    assert job.status == Status.SUCCEEDED, job
    return job.id


class GeneratedClient(unittest.TestCase):
    def test_every_operation_is_generated(self) -> None:
        paths = YAML(typ="safe").load(Path("openapi.yaml"))["paths"]
        operations = [operation for path in paths.values() for operation in path.values()]
        self.assertGreater(len(operations), 30)
        for operation in operations:
            module = importlib.import_module(f"walkrank_client.api.{operation['tags'][0]}.{operation['operationId']}")
            self.assertTrue(callable(module.sync_detailed))

    def test_a_graph_is_uploaded_as_json_as_bytes_or_in_a_form(self) -> None:
        rows = "a,b,1\nb,c,2\n"
        bodies: list[EdgeList | File | CreateGraphFilesBody] = [EDGES, file(rows), CreateGraphFilesBody(file(rows))]
        for body in bodies:
            graph = expect(Graph, create_graph.sync(client=CLIENT, body=body))
            self.assertEqual((graph.nodes, graph.edges, graph.warnings), (3, 2, []))

    def test_a_job_with_no_body_is_read_as_json_and_as_csv(self) -> None:
        graph = upload()
        job = run(graph)
        ranking = expect(Ranking, get_job_ranking.sync(job, client=CLIENT))
        self.assertEqual([row.node for row in ranking.ranking], ["b", "a", "c"])
        self.assertRegex(expect(str, get_job_ranking_csv.sync(job, client=CLIENT)), TOP_OF_CSV)
        self.assertRegex(expect(str, get_graph_ranking_csv.sync(graph, client=CLIENT)), TOP_OF_CSV)

    def test_attributes_select_the_nodes_of_a_plan(self) -> None:
        graph = upload()
        for table in file("node,role\na,nurse\n"), NodeList.from_dict({"nodes": [{"id": "a", "role": "nurse"}]}):
            self.assertEqual(expect(Graph, put_nodes.sync(graph, client=CLIENT, body=table)).attributes, ["role"])
        given = {
            "from_nodes": {"role": ["nurse"]},
            "exclude": ["c"],
            "rivals": [{"name": "ours", "nodes": ["b"]}, "random"],
        }
        job = run(graph, JobParams.from_dict({"measure": "simulation", "goal": "stop", "picks": 1, "runs": 20} | given))
        self.assertLessEqual(given.items(), expect(Job, get_job.sync(job, client=CLIENT)).params.to_dict().items())
        plan = expect(Plan, get_plan.sync(job, client=CLIENT))
        self.assertEqual([strategy.name for strategy in plan.strategies], ["plan", "ours", "random"])
        self.assertIn("\nours,", expect(str, get_plan_csv.sync(job, client=CLIENT)))

    def test_a_leaderboard_with_no_body_follows_an_append(self) -> None:
        graph = upload()
        expect(Leaderboard, put_leaderboard.sync(graph, "top", client=CLIENT))
        expect(Graph, append_edges.sync(graph, client=CLIENT, body=EdgeList(edges=[["b", "d", 3]])))
        self.assertEqual(
            expect(Ranking, get_leaderboard.sync(graph, "top", client=CLIENT, version=2, wait=60)).total, 4
        )
        self.assertRegex(expect(str, get_leaderboard_csv.sync(graph, "top", client=CLIENT)), TOP_OF_CSV)
        self.assertEqual(len(expect(ListEdgesResponse200, list_edges.sync(graph, client=CLIENT)).items), 3)
        self.assertIn("\nb,d,3\n", expect(str, list_edges_csv.sync(graph, client=CLIENT)))

    def test_one_call_gives_csv_with_its_warnings(self) -> None:
        answer = rank_csv.sync_detailed(client=CLIENT, body=file("a b 1\nb c 2\nc c 3\n"))
        self.assertRegex(expect(str, answer.parsed), TOP_OF_CSV)
        self.assertEqual(
            [each["code"] for each in json.loads(answer.headers["Walkrank-Warnings"])], ["self_loops_dropped"]
        )

    def test_a_refusal_is_a_problem(self) -> None:
        problem = expect(Problem, rank.sync(client=CLIENT, body=file("a,b,01/02/2024\nb,c,03/02/2024\n")))
        self.assertEqual(problem.code, Code.AMBIGUOUS_INPUT)
        self.assertEqual(problem.to_dict()["choices"][0]["options"], {"time_format": "day_first"})


if __name__ == "__main__":
    unittest.main()
