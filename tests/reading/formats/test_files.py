"""Every way of saving one truss gives the same model, and an ambiguous file is refused."""

import io
import json
import struct
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from tests.reading.common import CASES, TRUSS, assert_same, refusal, saved
from trussfe import load
from trussfe.reading.formats.delimited.splitting import split, split_quoted
from trussfe.reading.tables.cells import as_text, find

N_DATA = np.array([[0, 0, 0, 0, 1, 1], [4.5, 0, 0, 0, 0, -1], [4.5, 3, 12.5, -40, 0, 0]])
E_DATA = np.array(TRUSS["members"])
ROWS = "1,0,0,0,0,1,1\n2,4.5,0,0,0,0,1\n3,4.5,3,12.5,-40,0,0\n"
NODES = "id,x,y,Fx,Fy,Rx,Ry\n" + ROWS
ENDS = "1,2,200,500\n2,3,200,250.5\n1,3,70,800\n"
MEMBERS = "i,j,E,A\n" + ENDS


def each_line(text, form):
    return "".join(form.format(line) + "\n" for line in text.splitlines())


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "nodes",
    [
        NODES.encode("utf-8-sig"),
        NODES.encode("utf-16"),
        NODES.encode("utf-16-be"),
        ("Träger für Halle 3\n" + NODES).encode("cp1252"),
        NODES.replace("\n", "\r"),
        NODES.replace("\n", "\r\r\n"),
        NODES.replace("\n", "\n\n"),
        NODES.upper(),
        NODES.replace(",", "\t"),
        NODES.replace(",", ",\t"),
        NODES.replace(",", "   "),
        NODES.replace(",", "\t").replace("x\ty", "x\t\ty"),
        NODES.replace(",", "  ").replace(".", ","),
        NODES.replace(",", ";").replace(".", ","),
        "sep=;\n" + NODES.replace(",", ";"),
        NODES.replace("4.5", '"4,5"').replace("12.5", '"12,5"'),
        each_line(NODES.replace(",", '","'), '"{}"'),
        each_line(NODES, ",,{},,") + ",,,,\n",
        NODES.replace("-", "−"),
        "Project,Hall 3\nName,Ann\nDate,2024-03-01\n\n# checked\n" + NODES + "\nEnd of table\n",
        NODES.replace("1,1\n", "1,1  # the pin\n"),
        "# " + NODES.replace(",", " "),
        "#,x,y,Fx,Fy,Rx,Ry\n" + ROWS,
        "Joint No.,X-Coord,Y-Coord,Load X,Load Y,Fix X,Fix Y\n" + ROWS,
        "id,x,y,Fx,Fy,Rx,Ry\n,-,-,-,-,-,-\n" + ROWS,
        'id,y,x,support,Fy,Fx,note\n1,0,0,Pinned,,,left\n2,0,4.5,roller,,,\n3,3,4.5,,-40,12.5,"a, ""b"""\n',
        "x,y,Rx,Ry,Fx,Fy\n0,0,TRUE,TRUE\n4.5,0,FALSE,TRUE\n4.5,3,,,12.5,-40\n",
        "0, 0, 0, 0, 1, 1;\n4.5, 0, 0, 0, 0, 1;\n4.5, 3, 12.5, -40, 0, 0;\n",
        "0,0,,,1,1,,,\n4.5,0,,,,1,,,\n4.5,3,12.5,-40,,,,,\n",
    ],
)
def test_nodes_as_saved(tmp_path, nodes):
    assert_same(load(*saved(tmp_path, nodes_csv=nodes, b_csv=MEMBERS)), load(TRUSS))


@pytest.mark.parametrize(
    "header",
    ["I,J,E,A", "i,j,e,a", "From,To,E,Area", "Node 1,Node 2,Young's modulus,A", "n1,n2,E,A", "Node (i),Node (j),E,A"],
)
def test_member_headers(tmp_path, header):
    assert_same(load(*saved(tmp_path, a_csv=f"{header}\n{ENDS}", b_csv=NODES)), load(TRUSS))


@pytest.mark.parametrize("header", ["i,j,E,I", "I,J,E,I", "start,end,e,i"])
def test_inertia_beside_an_end_named_i(tmp_path, header):
    model = load({"nodes": TRUSS["nodes"]}, *saved(tmp_path, a_csv=f"{header}\n{ENDS}"), type="frame")
    assert model.members.EIz.tolist() == [100000, 50100, 56000]


@pytest.mark.parametrize("header", ["id,x [mm],y (m),Fx_kN,Fy / N,Rx,Ry", "id,x,y,Fx,Fy,Rx,Ry\n-,mm,[m],kN,(N),,"])
def test_units_in_headers(tmp_path, header):
    model = load(*saved(tmp_path, a_csv=f"{header}\n{ROWS}", b_csv="i,j,E [GPa],A\n" + ENDS))
    assert (model.units.labels["length"], model.units.labels["force"]) == ("mm", "kN")
    assert model.nodes.coordinates[2].tolist() == [4.5, 3000, 0]
    assert model.loads.forces.values[0, :2].tolist() == [12.5, -0.04] and model.members.EA[0] == 100000


@pytest.mark.parametrize(
    "text",
    [
        NODES + "\n" + MEMBERS,
        MEMBERS + NODES,
        f"Node data,,,\n{NODES},,,\n[Elements]\n{MEMBERS}",
        "nData\n0 0 0 0 1 1\n4.5 0 0 0 0 1\n4.5 3 12.5 -40 0 0\neData\n" + ENDS.replace(",", " "),
        "0,0,0,0,1,1\n4.5,0,0,0,0,1\n4.5,3,12.5,-40,0,0\n\n" + ENDS,
        "".join(f"{a},{b}\n" for a, b in zip(MEMBERS.split(), NODES.split(), strict=True)),
        "Node,X,Y,,Node,Fx,Fy,,Node,Type,,i,j,E,A\n1,0,0,,3,12.5,-40,,1,pin,,1,2,200,500\n"
        "2,4.5,0,,,,,,2,roller,,2,3,200,250.5\n3,4.5,3,,,,,,,,,1,3,70,800\n",
        json.dumps(TRUSS, indent="\t"),
        "nodes: |\n" + each_line(NODES, "  {}") + f"eData: {TRUSS['members']}",
        "E = 2e2; h = 3; % it's steel\nfprintf('%d (\\n', 1)\nnData = [0 0 0 0 1 1; 4.5, 0, 0, 0, false, true\n"
        "  9/2 h 10 + 2.5 -40 ... more\n 0 0];\n%{\neData = [9];\n%}\neData = [1 2 E 500; 2 3 E 250.5; 1 3 70 800]",
    ],
)
def test_whole_model_on_standard_input(monkeypatch, text):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert_same(load("-"), load(TRUSS))


@pytest.mark.parametrize(
    "names", [("n1", "n2", "n3"), ("start", "end", "node"), ("i", "j", "k"), ("node1", "node2", "x")]
)
@pytest.mark.parametrize("delimiter", [",", " "])
def test_ids_that_look_like_headers(tmp_path, names, delimiter):
    a, b, c = names
    text = f"id,x,y\n{a},0,0\n{b},1,0\n{c},1,1\n\nid,start,end\nbar1,{b},{c}\nbar2,{a},{b}\n\nmember,{a},{c}\n"
    model = load(*saved(tmp_path, truss_csv=text.replace(",", delimiter)))
    assert model.members.ends.tolist() == [[1, 2], [0, 1], [0, 2]]


@pytest.mark.parametrize(
    "files, words",
    [
        ({"nodes_csv": NODES.replace("Fy", "Fyy")}, "nodes.csv:1: 'Fyy' is not a column of nodes; did you mean 'fy'?"),
        ({"nodes_csv": NODES.replace("Fy", "Kraft")}, "'Kraft' is not a column"),
        ({"nodes_csv": NODES.replace("Fy", "-Fy")}, "'-Fy' is not a column"),
        ({"nodes_csv": NODES.replace("Fy", "Px")}, "both mean fx"),
        ({"nodes_csv": NODES.replace("Fy", "")}, "nodes.csv:2: this cell is under no header"),
        ({"nodes_csv": NODES.replace("Rx", "bc_x")}, "restrained or free"),
        ({"nodes_csv": NODES.replace("Rx", "Rx (0 = held)")}, "restrained or free"),
        ({"nodes_csv": NODES.replace("1,1\n", "1,maybe\n")}, "nodes.csv:2: Ry: 'maybe' is not a flag"),
        ({"nodes_csv": NODES.replace("12.5", "12,5")}, "nodes.csv:4: this row has 8 cells"),
        ({"nodes_csv": NODES.replace("12.5,", "")}, "nodes.csv:4: this row has 6 cells"),
        ({"nodes_csv": NODES.replace("2,4.5", '2,"4.5')}, "nodes.csv:3: a quote opens here"),
        ({"nodes_csv": NODES.replace(",", ";").replace(".", ",").replace("40", "4.000")}, "could be 4.000 or 4000"),
        ({"members_csv": "i\tj\tE\tA\n1\t2\t1,250\t5"}, "could be 1.250 or 1250"),
        ({"nodes_csv": "1,0,0\n2,4.5,0\n3,4.5,3\n"}, "3 columns and no header"),
        ({"members_csv": "i,j,E,A,wy\n" + each_line(ENDS, "{},-2")}, "move it to the loads table"),
        ({"members_csv": "i,j,E,Aera\n" + ENDS}, "did you mean 'A'"),
        ({"loads_csv": "node,x,y\n3,1,1\n"}, "'x' is not a column of loads"),
        ({"members_csv": "Supports\nKnoten,Lager\nA,pin\n\n" + MEMBERS}, "members.csv:2: 'Lager' is not a column"),
        ({"loads_csv": ""}, "loads.csv:1: there is no table here"),
        ({"extra_csv": "Knoten,Fy\nC,-5\n"}, "extra.csv:1"),
        ({"extra_csv": "node,fx\n1,-12.5\n", "loads_csv": "node,fx\n3,1\n"}, "put 'loads' in its name"),
        ({"nodes_csv": NODES + "\nReactions\nnode,fx\n1,-12.5\n"}, "look like results"),
        ({"nodes_csv": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"}, "not text"),
    ],
)
def test_ambiguous_folder(tmp_path, files, words):
    saved(tmp_path, **{"nodes_csv": NODES, "members_csv": MEMBERS} | files)
    assert words in refusal(tmp_path)


def test_what_is_inferred_is_noted(tmp_path):
    members = "i,j,E,A,Length\n0,1,200,500,4.5\n#1,2,200,500,3\n"
    saved(tmp_path, nodes_csv="x,y\n0,0\n4.5,0\n", members_csv=members, results_csv="node,fx\n1,5\n")
    model = load(tmp_path)
    assert model.nodes.ids == ["0", "1"] and not len(model.loads.forces.node)
    for words in (
        "counted from 0",
        "'Length' is left unused",
        "results.csv: is left unread",
        "members.csv:3: this looks",
    ):
        assert any(words in note for note in model.notes), words


@pytest.mark.parametrize(
    "row, E",
    [("1;2;200,000;0,5", 200), ("1;2;1.200,5;1", 1200.5), ('1,2,"200,000",0.5', 2e5), ('1,2,"1,200,000",1', 1.2e6)],
)
def test_thousands_and_decimals(tmp_path, row, E):
    header = "i;j;E;A" if ";" in row else "i,j,E,A"
    members = load({"nodes": [[0], [1]]}, *saved(tmp_path, a_csv=f"{header}\n{row}\n")).members
    assert (members.EA / members.A).tolist() == pytest.approx([E])


def test_decimal_commas_in_settings_spare_the_title(tmp_path):
    settings = "key;value\ntitle;3,5 m span\ndefaults.EA;2,5\n"
    model = load({"nodes": [[0], [1]], "members": [[1, 2]]}, *saved(tmp_path, settings_csv=settings))
    assert (model.title, model.members.EA[0]) == ("3,5 m span", 2.5)


def test_files_that_a_model_refers_to(tmp_path):
    paths = saved(tmp_path, model_yaml="nodes: a.csv\nmembers: b.txt\n", a_csv=NODES, b_txt=ENDS)
    for source in (paths[0], tmp_path):
        assert_same(load(source), load(TRUSS))
        assert load(source).sources == tuple(map(str, paths))
    assert "given twice" in refusal(paths[0], paths[1])
    paths[1].rename(tmp_path / "A2.csv")
    assert "model.yaml:1: " in refusal(paths[0]) and "did you mean 'A2.csv'" in refusal(paths[0])


def test_all_problems_come_with_their_lines(tmp_path):
    text = "nodes: |\n  id,x\n  a,0\n  b,one\nmembers:\n  - start: a\n    end: c\n    A: -1\n"
    text += "loads:\n  - {node: a, fxx: 1}\n"
    (path,) = saved(tmp_path, m_yaml=text)
    assert [line.removeprefix(f"{path}:").split(":")[0] for line in refusal(path).splitlines()] == ["4", "7", "8", "10"]


@pytest.mark.parametrize(
    "text, words",
    [
        ("nodes: {}\nnodes: {}", "m.yaml:2: nodes is repeated"),
        ("nodes: [{x: 0, x: 1}]", "given twice"),
        ("nodes: {}\n---\nmembers: {}", "m.yaml:3: a second document"),
        ("nodes: !!python/object:os.system {}", "tag"),
        ("nodes: &a [*a]", "refers to nothing"),
        ("nodes:\n  a: [0, 0\n  b: [1, 0]\n", "m.yaml:2: this is not valid YAML"),
        ("nodes: " + "[" * 10000, "nested"),
        ("a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12)), "aliases"),
    ],
)
def test_bad_yaml(tmp_path, text, words):
    assert words in refusal(*saved(tmp_path, m_yaml=text))


@pytest.mark.parametrize(
    "tail",
    ["nData(3, 4) = -80;", "nData = nData * 2;", "if heavy, eData = [1 2 1 1]; end", "eData = [1 2; 3 4]';"],
)
def test_script_that_would_have_to_run(tmp_path, tail):
    assert "m.m:2: " in refusal(*saved(tmp_path, m_m=f"nData = [0 0 0 0 1 1; 1 0 0 0 0 0];\n{tail}"))


def test_script_variable_that_is_not_known(tmp_path):
    text = "E = 1;\nfor k = 1:3\n  E = E * 2;\nend\neData = [1 2 1 1\n2 3 E 1];"
    assert "m.m:6: 'E' has no value" in refusal(*saved(tmp_path, m_m=text))


@pytest.mark.parametrize("compressed", [False, True])
def test_mat_file(tmp_path, compressed):
    variables = {"s": {"nData": 1}, "nData": N_DATA.astype("f4"), "eData": E_DATA, "other": "text"}
    savemat(tmp_path / "m.mat", variables, do_compression=compressed)
    assert_same(load(tmp_path / "m.mat"), load(TRUSS))
    savemat(tmp_path / "m.mat", {"nData": N_DATA.T, "eData": E_DATA})
    assert "nData has 3 columns" in refusal(tmp_path / "m.mat")


def test_workbook(tmp_path):
    data = workbook(
        Cover=[["Hall 3"]],
        nData=N_DATA.tolist(),
        Sheet2=[[], [None, "i", "j", "E", "A"], *([None, *row] for row in E_DATA.tolist())],
    )
    assert_same(load(*saved(tmp_path, m_xlsx=data)), load(TRUSS))


@pytest.mark.parametrize("cell", ["#DIV/0!", "=2*3", True])
def test_workbook_cell_without_a_number_is_not_empty(tmp_path, cell):
    data = workbook(nData=N_DATA.tolist(), eData=E_DATA.tolist(), Loads=[["node", "fx", "fy"], [3, 1, cell]])
    assert "m.xlsx:Loads!C2: fy" in refusal(*saved(tmp_path, m_xlsx=data))


def open_document(rows):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        cells = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
        archive.writestr("content.xml", f'<table:table table:name="eData">{cells}</table:table>')
    return stream.getvalue()


def test_open_document(tmp_path):
    (nodes,) = saved(tmp_path, nodes_csv=NODES)
    rows = [[f'<table:table-cell office:value-type="float" office:value="{n}"/>' for n in row] for row in E_DATA]
    assert_same(load(nodes, *saved(tmp_path, m_ods=open_document(rows))), load(TRUSS))
    failed = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    rows[1][2] = f"<table:table-cell {failed}><text:p>#DIV/0!</text:p></table:table-cell>"
    assert "m.ods:eData!C2: E: '#DIV/0!'" in refusal(nodes, *saved(tmp_path, m_ods=open_document(rows)))
    rows[2][0] = rows[2][0].replace("/>", ' table:number-columns-repeated="99999999"/>')
    assert "spans more than" in refusal(nodes, *saved(tmp_path, m_ods=open_document(rows)))


def test_open_document_with_a_merged_cell_or_no_saved_value(tmp_path):
    (nodes,) = saved(tmp_path, nodes_csv=NODES)
    rows = [[f'<table:table-cell office:value-type="float" office:value="{n}"/>' for n in row] for row in E_DATA]
    rows[0][2], rows[1][2] = rows[0][2].replace("/>", ' table:number-rows-spanned="2"/>'), "<table:covered-table-cell/>"
    assert_same(load(nodes, *saved(tmp_path, m_ods=open_document(rows))), load(TRUSS))
    rows[2][2] = '<table:table-cell table:formula="of:=7*10"/>'
    assert "m.ods:eData!C3: E: this formula has no saved result" in refusal(
        nodes, *saved(tmp_path, m_ods=open_document(rows))
    )


def test_old_excel_workbook(tmp_path):
    """The file holds TRUSS, with booleans for flags, and in Loads!C2 a formula that was never worked out."""
    data, no_result = (CASES / "truss.xls").read_bytes(), b"\3\0\0\0\0\0\xff\xff"
    assert "Loads!C2: this formula's saved value is empty" in load(CASES / "truss.xls").warnings[0]
    worked_out = data.replace(no_result, struct.pack("<d", -40))
    model = load(*saved(tmp_path, m_xls=worked_out))
    assert_same(model, load(TRUSS))
    assert not model.warnings
    failed = data.replace(no_result, b"\2\0\7\0\0\0\xff\xff")
    assert "m.xls:Loads!C2: fy: '#VALUE!'" in refusal(*saved(tmp_path, m_xls=failed))
    flag = data.index(b"\5\2\x08\0\1\0\1\0") + 10  # the value of Supports!B2, and whether it is an error
    failed = worked_out[:flag] + b"\7\1" + worked_out[flag + 2 :]
    assert "m.xls:Supports!B2: Rx: '#value!'" in refusal(*saved(tmp_path, m_xls=failed))


def test_cells_beside_a_table_in_a_sheet(tmp_path):
    def book(cell):
        return workbook(nData=N_DATA.tolist(), eData=E_DATA.tolist(), Loads=[["node", "fx"], [3, 0, None, cell]])

    assert any("Loads!D2: this stands beside" in note for note in load(*saved(tmp_path, m_xlsx=book("check"))).notes)
    assert "Loads!D2: this cell is under no header" in refusal(*saved(tmp_path, m_xlsx=book(-40)))


@pytest.mark.parametrize(
    "tables",
    [
        {"nData": N_DATA, "eData": E_DATA},
        {"nData": N_DATA.tolist(), "eData": E_DATA.tolist()},
        TRUSS | {"nodes": N_DATA[:, :2], "members": E_DATA},
        TRUSS | {"nodes": np.rec.fromarrays(N_DATA.T[:2], names="x,y")},
        TRUSS | {"nodes": {"id": np.array(["1", "2", "3"]), "x": N_DATA[:, 0], "y": [0, 0, 3]}},
        TRUSS | {"members": {"i": np.array([1, 2, 1]), "j": E_DATA[:, 1], "E": E_DATA[:, 2], "A": [500, "501/2", 800]}},
        TRUSS | {"supports": {"node": [1, 2], "fix": [["ux", "uy"], "roller"]}},
        TRUSS | {"loads": {"node": np.array([3]), "fx": 12.5, "fy": [-40], "case": [np.nan]}},
    ],
)
def test_arrays(tables):
    assert_same(load(tables), load(TRUSS))


@pytest.mark.parametrize(
    "nodes, words",
    [
        ({"x": np.array([0, np.nan, 1])}, "<nodes>:2: x: 'nan' is not a finite number"),
        ({"x": np.zeros(3), "y": np.zeros(2)}, "different lengths"),
        (np.zeros((3, 4)), "has 4 columns"),
        (np.ones((3, 2), complex), "real numbers"),
    ],
)
def test_bad_arrays(nodes, words):
    assert words in refusal(TRUSS | {"nodes": nodes})


def test_large_tables_with_shuffled_text_ids(tmp_path):
    random, count = np.random.default_rng(0), 12_000
    ids = [f"node-{'é' * (n % 7)}{n}" for n in random.permutation(count)]
    xs, areas = random.random(count).tolist(), random.integers(1, 9, count).tolist()
    starts = random.permutation(count).tolist()
    nodes = "id,x\n" + "".join(f"{name},{x!r}\n" for name, x in zip(ids, xs, strict=True))
    members = "".join(f"{ids[n]},{ids[n - 1]},{area}/4\n" for n, area in zip(starts, areas, strict=True))
    model = load(*saved(tmp_path, a_csv=f"{nodes}\nstart,end,A\n{members}\nnode,fix\n{ids[5]},pin\n"))
    assert (model.nodes.ids, model.nodes.coordinates[:, 0].tolist()) == (ids, xs)
    assert model.members.ends.tolist() == [[n, (n - 1) % count] for n in starts]
    assert (model.members.A * 4).tolist() == areas and model.supports.node.tolist() == [5]


@pytest.mark.parametrize("seed", range(20))
def test_array_splitting_agrees_with_the_csv_module(seed):
    random = np.random.default_rng(seed)
    cells = ["", " ", "1", " 2.5 ", "é", "a long cell of words", '"q"', '""', '" q "', "-"]
    text = "\n".join(",".join(random.choice(cells, random.integers(1, 6))) for _ in range(30))
    fast, careful = split(text, ",", "t"), split_quoted(text, ",", "t")
    for index in range(6):
        assert fast.column(index, np.arange(30)).tolist() == careful.column(index, np.arange(30)).tolist()


def test_array_lookup_agrees_with_a_dict():
    random = np.random.default_rng(1)
    among, wanted = 7 * random.integers(0, 5000, (2, 4000))
    assert as_text(among).tolist() == [str(n).encode() for n in among]
    first = {n: row for row, n in reversed(list(enumerate(among.tolist())))}
    for scale in (1, 10**9):
        assert find(as_text(wanted * scale), as_text(among * scale)).tolist() == [first.get(n, -1) for n in wanted]
