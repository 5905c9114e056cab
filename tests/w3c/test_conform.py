"""Runs `conform` on a tiny suite of each kind, in which the tests called wrong-… expect the wrong thing."""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

MANIFEST = """
@prefix mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#> .
@prefix qt: <http://www.w3.org/2001/sw/DataAccess/tests/test-query#> .
@prefix t: <http://www.w3.org/ns/rdftest#> .
<> a mf:Manifest ; mf:assumedTestBase <http://example.org/> ; mf:entries (
  <#xml> <#graph> <#wrong-order> <#wrong-ask> <#bad-query> <#wrong-query> <#turtle> <#wrong-turtle>
  <#wrong-syntax> <#update> ) .
<#xml> a mf:QueryEvaluationTest ; mf:action [ qt:query <up.rq> ; qt:data <d.ttl> ] ; mf:result <up.srx> .
<#graph> a mf:QueryEvaluationTest ; mf:action [ qt:query <up.rq> ; qt:data <d.ttl> ] ; mf:result <up.ttl> .
<#wrong-order> a mf:QueryEvaluationTest ;
  mf:action [ qt:query <down.rq> ; qt:data <d.ttl> ] ; mf:result <up.srx> .
<#wrong-ask> a mf:QueryEvaluationTest ; mf:action [ qt:query <ask.rq> ] ; mf:result <no.srj> .
<#bad-query> a mf:NegativeSyntaxTest11 ; mf:action <d.ttl> .
<#wrong-query> a mf:NegativeSyntaxTest11 ; mf:action <ask.rq> .
<#turtle> a t:TestTurtleEval ; mf:action <d.ttl> ; mf:result <d.nt> .
<#wrong-turtle> a t:TestTurtleEval ; mf:action <up.ttl> ; mf:result <d.nt> .
<#wrong-syntax> a t:TestTurtleNegativeSyntax ; mf:action <d.ttl> .
<#update> a mf:UpdateEvaluationTest .
"""
FILES = {
    "own/rdf/manifest.ttl": MANIFEST,
    "own/rdf/d.ttl": "[] <name> 'ash', 'elm'@en .",
    "own/rdf/d.nt": '_:t <http://example.org/name> "ash" .\n_:t <http://example.org/name> "elm"@en .\n',
    "own/rdf/up.rq": "SELECT ?n { ?tree <name> ?n } ORDER BY ?n",
    "own/rdf/down.rq": "SELECT ?n { ?tree <name> ?n } ORDER BY DESC(?n)",
    "own/rdf/ask.rq": "ASK {}",
    "own/rdf/no.srj": '{"boolean": false}',
    "own/rdf/up.srx": """<sparql xmlns="http://www.w3.org/2005/sparql-results#">
        <head><variable name="n"/></head><results>
        <result><binding name="n"><literal>ash</literal></binding></result>
        <result><binding name="n"><literal xml:lang="en">elm</literal></binding></result>
        </results></sparql>""",
    "own/rdf/up.ttl": """@prefix : <http://www.w3.org/2001/sw/DataAccess/tests/result-set#> .
        [] a :ResultSet ; :resultVariable 'n' ;
          :solution [ :index 2 ; :binding [ :variable 'n' ; :value 'elm'@en ] ],
                    [ :index 1 ; :binding [ :variable 'n' ; :value 'ash' ] ] .""",
    "trees/catalog.xml": """
        <TEST ID="entity" TYPE="valid" URI="entity.xml" OUTPUT="plain.xml"/>
        <TEST ID='open' TYPE='not-wf' URI='open.xml'/>
        <TEST ID="wrong-output" TYPE="valid" URI="entity.xml" OUTPUT="other.xml"/>
        <TEST ID="wrong-form" TYPE="not-wf" URI="plain.xml"/>
        <TEST ID="later" TYPE="valid" URI="open.xml" VERSION="1.1"/>""",
    "trees/entity.xml": "<!DOCTYPE t [<!ENTITY e 'elm'>]><t b='' a=''>&e;<!--c--></t>",
    "trees/plain.xml": '<t a="" b="">elm</t>',
    "trees/other.xml": '<t a="" b="">ash</t>',
    "trees/open.xml": "<t>",
}
WRONG = [*(f"own/rdf/wrong-{name}" for name in ("order", "ask", "query", "turtle", "syntax")),
         "xml/trees/wrong-output", "xml/trees/wrong-form"]


def conform(exceptions: str) -> tuple[int, str]:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (FILES | {"exceptions": exceptions}).items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_text(text)
        done = subprocess.run([sys.executable, "-B", Path(__file__).with_name("conform"), folder,
                               "--exceptions", Path(folder, "exceptions")], capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


class Conforming(unittest.TestCase):
    def test_exactly_the_wrong_tests_fail(self) -> None:
        status, output = conform("")
        self.assertEqual(re.findall(r"(?m)^FAIL (.*)", output), WRONG, output)
        self.assertEqual((status, output.splitlines()[-1]), (1, "6 passed, 7 failed, 2 not applicable"))

    def test_exceptions_may_fail(self) -> None:
        status, output = conform("They are wrong.\n  " + " ".join(WRONG))
        self.assertEqual(status, 0, output)
        self.assertIn("6 passed, 0 failed, 7 listed as exceptions", output)

    def test_an_exception_must_fail_and_have_a_reason(self) -> None:
        self.assertIn("FAIL xml/trees/open\n  it passes", conform("A reason.\n  xml/trees/open")[1])
        status, output = conform("A reason.\n  one\n\n  other")
        self.assertEqual(status, 2)
        self.assertIn("other has no reason", output)
