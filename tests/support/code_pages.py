"""Made-up point lists, as an older program of each country would save them."""

LISTS = {
    "Czech": ("windows-1250", ["hřeb", "mezník", "příkop", "věž kostela", "vpusť", "můstek"]),
    "French": ("windows-1252", ["repère", "clôture", "bâtiment", "église", "façade", "crête"]),
    "Slovene": ("windows-1250", ["jašek", "vogal hiše", "čep", "križ", "žebelj", "količek"]),
    "Polish": ("windows-1250", ["słup", "krawężnik", "kościół", "gwóźdź", "łąka", "pręt"]),
    "German": ("windows-1252", ["Gebäudeecke", "Straße", "Böschung", "Mühle", "Brücke", "Tür"]),
    "Croatian": ("windows-1250", ["međa", "kuća", "šaht", "čavao", "željezna cijev", "voćnjak"]),
    "Russian": ("windows-1251", ["репер", "столб", "угол дома", "колодец", "забор", "люк"]),
}


def point_list(words, plain_rows=0):
    """Each word is a point's code, after so many rows of plain letters."""
    codes = ["fence"] * plain_rows + words
    rows = (f"P{row};{461_000 + row}.125;{101_000 + row}.250;{code}\r\n" for row, code in enumerate(codes))
    return "id;e;n;code\r\n" + "".join(rows)
