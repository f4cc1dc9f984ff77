"""The example notebook, in a real kernel."""

import re

import nbformat
from nbclient import NotebookClient


def outputs_of(notebook):
    NotebookClient(notebook, timeout=None).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def test_the_example_goes_from_numpy_to_a_theorem_and_a_plot(checkout):
    notebook = nbformat.read(checkout / "examples/protocol.ipynb", as_version=4)
    shown = [output.data for output in outputs_of(notebook) if "data" in output]
    pages = "".join(forms.get("text/html", "") for forms in shown)
    assert "a biseparable state of 3 qubits" in pages
    texts = "".join(forms["text/plain"] for forms in shown)
    plan = re.search(r"of (\d+) runs do.*?p-value of at most (\S+),", texts, re.DOTALL)
    assert 100 < int(plan[1]) < 1000 and float(plan[2]) <= 1e-9
    assert "the maximum is exactly 9/16" in pages
    assert "the maximum is at most 1/2 + (1/2)^N" in pages
    assert any("image/png" in forms for forms in shown)
    assert shown[-1]["text/plain"] == "True"


def test_a_notebook_gets_a_bar_that_is_cleared():
    # The kernel interrupts itself once it has published a bar.
    program = """import signal, seqbound
publisher, seen = get_ipython().display_pub, []
publish = publisher.publish
def watch(data, **rest):
    publish(data, **rest)
    seen.append(data)
    if len(seen) == 1:
        signal.raise_signal(signal.SIGINT)
publisher.publish = watch
try:
    seqbound.prove(seqbound.tick(4, 11))
except seqbound.Interrupted:
    print(seen[0]["text/html"])"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(program)])
    *bars, printed = outputs_of(notebook)
    assert printed.text.startswith("<progress>")
    assert [bar.data for bar in bars] == [{"text/plain": ""}]
