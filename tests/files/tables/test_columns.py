"""Which column is what: by its header, by evidence, or by asking."""

import random
from datetime import date

import pytest

BARS, SHEET, PALLET = "--stock 6000", "--stock 2440x1220", "--stock 1200x800x1500"
ALL_SIDES = ("length", "width", "height")
CALENDAR = "--start 2027-01-04 --per-day 1"


@pytest.mark.parametrize(
    "header",
    [
        "Bezeichnung;Stück;Länge [mm];Breite [mm];Stärke;Werkstoff",
        "Bauteil;Anzahl;Zuschnittlänge;Zuschnittbreite;Dicke;Dekor",
        "Désignation;Nombre;Longueur (en mm);Largeur;Épaisseur;Matière",
        "Nom;Qté;L;l;Ép.;Matériau",
        "Nombre;Cant.;Largo;Ancho;Espesor;Material",
        "Peça;Qtde;Comprimento;Largura;Espessura;Chapa",
        "Descrizione;Q.tà;Lunghezza;Larghezza;Spessore;Materiale",
        "Наименование;Кол-во, шт;Длина, мм;Ширина, мм;Толщина, мм;Материал",
        "Teil;Stk.;L;B;D;Material",
        "Name / Name;Menge / Qty;Länge / Length;Breite / Width;Dicke / Thickness;Werkstoff / Material",
        "名称 Part;数量 Qty;长 Length;宽 Width;厚 Thickness;材料 Material",
        "PartName;No. of pieces;CutLength;CutWidth;Sheet Metal Thickness;MaterialName",
        "Description;Copies;Length(L);Width(W);Thickness(T);Material Name",
    ],
)
def test_headers(items, header):
    found = items(
        f"{header}|side;3;720;560;18;oak|back;2;700;500;6;birch", SHEET, "name quantity length width thickness material"
    )
    assert found == [("side", 3, 720, 560, 18, "oak"), ("back", 2, 700, 500, 6, "birch")]


@pytest.mark.parametrize(
    ("table", "flags", "quantities"),
    [
        ("Mark,No. of members,No. in each,Total no.,Length|a,3,4,12,900|b,2,5,10,800", BARS, [12, 10]),
        ("Mark,No. of members,No. in each,Length|a,3,4,900|b,2,5,800", BARS, [12, 10]),
        ("Mark,Qty,Sets,Total,Length|a,3,4,12,900|b,2,5,10,800", BARS, [12, 10]),
        ("Mark,Qty,Length,Price,Amount|a,3,900,4,12|b,2,800,5,10", BARS, [3, 2]),
        ("Mark,Qty,Length,Total|a,3,900,2700|b,2,800,1600", BARS, [3, 2]),
        ("Mark,Qty,Count,Length|a,3,3,900|b,2,2,800", BARS, [3, 2]),
        ("Mark,Qty,Count,Length,Total length (m)|a,3,7,900,6.3|b,2,5,800,4", BARS, [7, 5]),
        ("Mark,Darab,Length,Összes|a,7,900,6300|b,5,800,4000", BARS, [7, 5]),
        (
            "PartPos,Profile,No.,Material,Length,Area (m2)|p1,IPE200,4,S235,900,0.7|p2,IPE200,3,S235,800,0.6",
            BARS,
            [4, 3],
        ),
        ("No.,Name,Length|1,a,900|2,b,800|4,c,700", BARS, [None] * 3),
        ("Name,Length,Price|a,900,12|b,800,11", BARS, [None] * 2),
        ("Name,Dia,CTNS,Qty|a,300,2,24|b,250,3,36", SHEET, [24, 36]),
        ("Item,Total PCS,PCS/CTN,Total CTNS,Carton size (mm)|a,240,24,10,600x400x400", PALLET, [10]),
        ("Item,Qty,Cartons,L,W,H|a,240,10,600,400,400", PALLET, [10]),
    ],
)
def test_quantities_by_evidence(items, table, flags, quantities):
    assert items(table, flags, "quantity") == quantities


@pytest.mark.parametrize(
    ("table", "flags", "first_answer"),
    [
        ("Mark,Darab,Length|a,40,2900|b,20,1900", BARS, "--column Darab=quantity"),
        ("Mark,Length,|a,2900,40|b,1900,20", BARS, "--column 3=quantity"),
        ("Mark,No.,Length|a,4,2900|b,2,1900", BARS, "--column No.=quantity"),
        ("Mark,To make,Length|a,2,2900|b,3,1900", BARS, '--column "To make=quantity"'),
        ("Mark,Ordered,Balance,Length|a,9,4,2900", BARS, "--column Ordered=quantity"),
        ("Mark,Qty,Sets,Length|a,3,4,900", BARS, "--column Sets=times"),
        ("Item,Qty,Qty/CTN,L,W,H|a,250,24,600,400,400", PALLET, "--column Qty/CTN=per_package"),
        ("Mark,Qty,Hossz|a,3,900|b,2,800", BARS, "--column Hossz=length"),
        ("Mark,Qty,Length,Bar length|a,3,900,950|b,2,800,870", BARS, "--column Length=length"),
        ("Mark,Qty,Length,Length|a,3,900,950", BARS, "--column 3=length"),
        ("Mark,Qty,Total length|a,3,900", BARS, '--column "Total length=length"'),
        ("Name,Qty,L,W,Core thickness|a,1,900,400,18|b,1,900,400,6", SHEET, '--column "Core thickness=thickness"'),
        ("Name,OD,Thickness,Qty|a,400,10,4", f"{SHEET} --nesting single", "--column Thickness=wall"),
        (
            "Name,Dia,Qty,Weight|a,400,2,10|b,300,3,5|Total,,5,15",
            f"{SHEET} --max-weight 90",
            "--column Weight=total_weight",
        ),
        ("Name,Dia,Qty,Ship weight|a,400,2,10", f"{SHEET} --max-weight 90", '--column "Ship weight=weight"'),
    ],
)
def test_what_evidence_cannot_settle_is_asked(asked, table, flags, first_answer):
    assert asked(table, flags)[0] == first_answer


def test_what_the_answers_do(items):
    assert items("Mark,Qty,Sets,Length|a,3,4,900", "--column Sets=times", "quantity") == [12]
    assert items("Item,Qty,Qty/CTN,L,W,H|a,250,24,6,4,4", "--column Qty/CTN=per_package", "quantity") == [11]
    assert items("Name,OD,Thickness|a,400,10", "--column Thickness=wall", "inner_diameter thickness") == [(380, 0)]
    assert items("a,3,900|b,2,800", "--column 1=name --column 2=quantity --column 3=length", "name") == ["a", "b"]


@pytest.mark.parametrize(
    ("table", "flags", "sizes"),
    [
        ("Name,Length,Bar length|a,900,6000|b,800,6000", BARS, [(900, 0), (800, 0)]),
        ("Name,Length (mm),Length (in)|a,254,10|b,508,20", BARS, [(254, 0), (508, 0)]),
        ("Name,Finished length,Cut length,Width|a,500,510,400|b,300,,200", SHEET, [(510, 400), (300, 200)]),
        ("Name,Raw,,Finished,|,L,W,L,W|a,510,410,500,400", SHEET, [(510, 410)]),
        ("Name,Size (T x W x L)|a,18x300x900", SHEET, [(900, 300)]),
        ("Name,Dimensions|a,72 × 56 cm|b,30cm*20cm", f"{SHEET} --units mm", [(720, 560), (300, 200)]),
        ("Name,Length,Width|a,~ 720 mm,560 mm", SHEET, [(720, 560)]),
        ("Name,Length,Unit|a,2.4,m|b,900,mm", BARS, [(2400, 0), (900, 0)]),
        ("All dimensions in cm||Name,Length,Width|a,72,56", f"{SHEET} --units mm", [(720, 560)]),
        ("Mark,Dia,Length,A,B,C,D|a,10,900,100,700,100,|b,10,800,200,400,200,5", BARS, [(900, 0), (800, 0)]),
    ],
)
def test_sizes(items, table, flags, sizes):
    assert items(table, flags, "length width") == sizes


@pytest.mark.parametrize(
    ("table", "flags", "materials"),
    [
        (
            "Profile,Grade,Length|IPE 200,S235,900|ipe200,S235,800|IPE200,S355,700",
            BARS,
            ["IPE 200 S235"] * 2 + ["IPE200 S355"],
        ),
        ("Material,Width,Length|pine,45,900|pine,95,800", BARS, ["pine width 45", "pine width 95"]),
        ("Bar mark,Type and size,Length|01,H10,900|02,H16,800", BARS, ["H10", "H16"]),
        ("Mark,Size,Length|a,40x40,900|b,50x50,800", BARS, ["40x40", "50x50"]),
        (
            'ITEM NO.,QTY.,DESCRIPTION,LENGTH|1,2,"TUBE, SQUARE 40 X 40 X 4",900|2,1,L 30 X 30 X 3 brace,800',
            BARS,
            ["TUBE, SQUARE 40 X 40 X 4", "L 30 X 30 X 3"],
        ),
        ("Material,L,W|oak,900,400|ditto,800,400|ash,700,400", SHEET, ["oak", "oak", "ash"]),
        ("Name,Dia,Firing programme|a,300,glost|b,250,bisque", SHEET, ["glost", "bisque"]),
        ("Material,Decor,L,W|MFC,oak,900,400|MFC,white,800,400|MDF,,700,400", SHEET, ["MFC oak", "MFC white", "MDF"]),
        ("Name,L,W|Oak|a,900,400|b,800,400|Ash|c,700,400", f"{SHEET} --unsized material", ["Oak", "Oak", "Ash"]),
        ("Oak|Name,L,W|a,900,400|Ash|Name,L,W|c,700,400", f"{SHEET} --unsized material", ["Oak", "Ash"]),
    ],
)
def test_whatever_names_the_stock_keeps_parts_apart(items, table, flags, materials):
    assert items(table, flags, "material") == materials


def test_a_stock_of_one_grade_serves_each_profile(reading):
    table = "Profile,Grade,Length|IPE200,S235,900|HEA100,S235,800|IPE200,S355,700"
    job = reading(table, "--stock 6000,material=s235 --stock 12000,material=S355").job
    assert [(stock.length, stock.material) for stock in job.stock] == [
        (6000, "IPE200 S235"),
        (6000, "HEA100 S235"),
        (12000, "IPE200 S355"),
    ]
    assert "list a stock for each" in reading(table, "--stock 6000,material=S235,available=4").doubts[0].message


@pytest.mark.parametrize(
    ("table", "weights"),
    [
        ("Name,Dia,Qty,Total weight (kg)|a,400,2,10|b,300,3,6", [5, 2]),
        ("Name,Dia,Qty,Weight,Mass|a,400,2,10,5|b,300,3,6,2", [5, 2]),
        ("Name,Dia,Qty,Net weight,Gross weight|a,400,2,4,5|b,300,3,1,2", [5, 2]),
        ("Name,Dia,Qty,Weight|a,400,2,5|b,300,3,2|Total,,5,16", [5, 2]),
        ("Name,Dia,Qty,Unit weight|a,400,2,5|b,300,3,2|Total,,5,7", [5, 2]),
        ("Name;Dia;Menge;Gewicht (kg/Stk);Gesamtgewicht|a;400;2;5;10|b;300;3;2;6", [5, 2]),
        ("Name,Dia,Cartons,G.W./CTN (kg),N.W./CTN (kg)|a,400,2,5,4|b,300,3,2,1", [5, 2]),
    ],
)
def test_weights(items, table, weights):
    assert items(table, f"{SHEET} --max-weight 90", "weight") == weights


@pytest.mark.parametrize(
    ("column", "key", "values"),
    [
        ("Stackable|yes|no", "stackable", [True, False]),
        ("Do not stack|x|", "stackable", [False, True]),
        ("Stapelbar|ja|nein", "stackable", [True, False]),
        ("This side up|yes|no", "upright", [("height",), ALL_SIDES]),
        ("Tiltable|no|yes", "upright", [None, ALL_SIDES]),
    ],
)
def test_rules_for_boxes(items, column, key, values):
    rows = zip(("Qty,L,W,H", "9,600,400,300", "9,500,400,300"), column.split("|"))
    assert items("|".join(map(",".join, rows)), PALLET, key) == values


def test_grain_follows_the_headers(items):
    table = "Width,Height,Grain|900,400,width|800,300,vertical|700,200,none"
    assert items(table, SHEET, "length width rotate") == [(900, 400, False), (300, 800, False), (700, 200, True)]


@pytest.mark.parametrize(
    ("table", "flags", "warning"),
    [
        ("Name,L,W,Szín|a,900,400,oak|b,800,400,white", SHEET, "2 groups (oak, white)"),
        ("Qty,L,W,Vastagság|1,900,400,18|1,800,400,6", SHEET, "2 groups (18, 6)"),
        ("Name,L,W,Fragile|a,900,400,x|b,800,400,", SHEET, "may state a rule"),
        ("Name,Qty,L,W,Spare qty|a,4,900,400,1|b,4,800,400,1", SHEET, "'Qty' is taken for the quantity"),
        ("Qty,Dia,Green diameter|1,300,340|1,310,350", SHEET, "may be a size"),
        ("Name,L,W,H|a,900,400,300|b,800,400,350", SHEET, "the stock has no height"),
        ("Name,Length|2x4 stud,900|2x6 joist,800", BARS, "several sections"),
        ("Item,Cartons,L,W,H,G.W.|a,10,600,400,400,120", f"{PALLET} --max-weight 500", "one package"),
    ],
)
def test_an_unread_column_that_may_matter_gets_a_warning(items, table, flags, warning):
    assert len(items(table, flags, "name", warning)) == table.count("|")


def test_groups_that_are_apart_already_need_no_warning(items):
    assert items("Material,L,W,Bin|oak,900,400,A|ash,800,400,B", SHEET, "material") == ["oak", "ash"]


@pytest.mark.parametrize("seed", range(40))
def test_a_header_that_is_not_understood_never_changes_the_order_in_silence(reading, seed):
    dice = random.Random(seed)
    rows = [
        {
            "Name": f"p{n}",
            "Qty": dice.randint(2, 40),
            "Length": dice.randint(300, 1200),
            "Width": dice.randint(200, 600),
            "Thickness": (18, 6)[n % 2],
            "Material": ("oak", "ash", "elm")[n % 3],
        }
        for n in range(dice.randint(6, 12))
    ]
    titles = dice.sample(list(rows[0]), 6)
    lost = dice.choice([title for title in titles if title != "Name"])
    lines = [
        [title if title != lost else "Zxq" for title in titles],
        *([row[title] for title in titles] for row in rows),
    ]
    found = reading("|".join(",".join(map(str, line)) for line in lines), SHEET)
    assert any("Zxq" in doubt.message for doubt in found.doubts)
    assert found.job is None or lost in ("Thickness", "Material")


@pytest.mark.parametrize(
    ("table", "flags", "key", "values"),
    [
        ("Name,Length,Units|a,1200,4|b,900,12", BARS, "quantity", [4, 12]),
        ("Name,Qty per unit,Units,Length|a,2,10,700", BARS, "quantity", [20]),
        ("Carton No.,Qty,L,W,H|1-10,240,400,300,300|11-15,100,500,300,200", PALLET, "quantity", [10, 5]),
        ("Name,Qty,Length (ft),Length (in)|a,2,10,6|b,3,8,3", "--stock 240 --units in", "length", [126, 99]),
        (
            "Name,Qty,Size|a,2,45x95x2400|b,3,45x145x1800",
            BARS,
            "length material",
            [(2400, "45 x 95"), (1800, "45 x 145")],
        ),
        ("Mark,Nos,Length,Ø8,Ø12|A,10,4500,,45|B,30,1200,36,", BARS, "material", ["Ø12", "Ø8"]),
        (
            "Qty,Description,Length|4,40x40x3 SHS,1200|2,40x40x3 EA leg,800",
            BARS,
            "material",
            ["40x40x3 SHS", "40x40x3 EA"],
        ),
        ("Qty,Bar,Length|4,T12,1200|2,T16,800", BARS, "material", ["T12", "T16"]),
        ("Qty,Length,Weight (kg/m)|2,3000,22.4", BARS, "weight", [67.2]),
        ("Cartons,Pcs/Ctn,L,W,H,Weight per piece|2,24,400,300,200,0.5", PALLET, "weight", [12]),
        ("Qty,L,W,H,Remarks|2,400,300,200,Glass. Do not stack!|2,500,300,200,", PALLET, "stackable", [False, True]),
        ("Qty,L,W,Rotate|2,700,400,x|3,600,400,", SHEET, "rotate", [True, False]),
        ("Qty,Dia,Date,Required|2,300,2026-12-01,2027-01-20", CALENDAR, "due", [date(2027, 1, 20)]),
        ("Qty,Dia,Due|2,300,27/01/15", f"{CALENDAR} --dates ymd", "due", [date(2027, 1, 15)]),
    ],
)
def test_what_a_table_only_implies(items, table, flags, key, values):
    assert items(table, flags, key) == values
