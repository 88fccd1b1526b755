"""import-linter holds the layers apart. This looks for circles inside a layer too."""

import grimp
import networkx


def test_no_imports_run_in_a_circle():
    graph = grimp.build_graph("infobounds", "ldmodels", cache_dir=None)
    imports = networkx.DiGraph(
        (module, other)
        for module in graph.modules
        for other in graph.find_modules_directly_imported_by(module)
    )
    assert len(imports) > 150
    assert [part for part in networkx.strongly_connected_components(imports) if len(part) > 1] == []
