import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexspark.corpus import tag_text
from lexspark.corpus.formats.text.tags import Tag, events_of
from lexspark.corpus.reading import Reading
from tests.corpus.formats.reading import documents_in, parts_in, text_in
from tests.corpus.samples import read, saved

ANTHOLOGY = """<?xml version='1.0'?><collection id="P19">
<volume id="1"><meta><booktitle>The <fixed-case>ACL</fixed-case></booktitle><year>2018</year></meta>
<paper id="1"><title>On <fixed-case>T</fixed-case>rees</title>
<author><first>A.</first><last>One</last></author><author><first>B.</first><last>Two</last></author>
<abstract>We parse <tex-math>\\alpha</tex-math> trees.</abstract><doi>x</doi></paper>
<paper id="2"><title>On cats</title></paper></volume>
<volume id="2"><meta><booktitle>More</booktitle></meta>
<paper><title>On dogs</title></paper></volume>
</collection>"""
HEADER = (
    "<fileDesc><titleStmt><title>Farms</title><author><persName><surname>One</surname>"
    "<forename>A.</forename></persName><idno>7</idno></author></titleStmt><publicationStmt>"
    "<date>2021</date></publicationStmt><sourceDesc>{}</sourceDesc></fileDesc>"
)
TURN = '<sp who="#{}"><speaker>{}</speaker><p><q who="z">{}</q></p></sp>'


def tei(header, body="<p>Dogs bark.</p>"):
    return f"<TEI><teiHeader>{header}</teiHeader><text><body>{body}</body></text></TEI>"


@pytest.mark.parametrize("block_bytes", [1, None])
def test_papers_have_their_volumes_fields(tmp_path, block_bytes):
    names = "year", "venue", "author", "doi", "title", "volume.id"
    parts = parts_in(tmp_path, ANTHOLOGY, *names, block_bytes=block_bytes)
    assert [part[1:] for part in parts] == [
        ("On Trees We parse trees.", "2018", "acl", "A. One; B. Two", "x", "On Trees", "1"),
        ("On cats", "2018", "acl", "", "", "On cats", "1"),
        ("On dogs", "2019", "acl", "", "", "On dogs", "2"),
    ]
    assert len({part[0] for part in parts}) == 3


def test_a_filter_sees_them(tmp_path):
    assert read(saved(tmp_path, ANTHOLOGY), where="year>2018") == tag_text("On dogs")


def test_a_volume_may_lack_abstracts_or_papers(tmp_path):
    empty = (
        '<collection id="S98"><volume><meta><booktitle>A</booktitle></meta></volume></collection>'
    )
    assert text_in(tmp_path, empty) == text_in(tmp_path, empty, text_column="abstract") == ""


@pytest.mark.parametrize(
    "records",
    [
        '<speech year="{y}"><p>{t}</p></speech>',
        '<year value="x" year="{y}"><text>{t}</text></year>',
        "<row><year>{y}</year><said>{t}</said></row>",
        "<row><said>{t}</said><info><date>3 May {y}</date></info></row>",
        "<row><main><p>{t}</p></main><year>{y}</year></row>",
        "<date>{y}-05-03</date><post>{t}</post>",
        "<post>{t}</post><year>{y}</year>",
        '<tweet year="{y}">{t}</tweet>',
        '<doc><meta name="year" content="{y}"/><text>{t}</text></doc>',
        '<row Year="{y}" Body="&lt;p&gt;{t}&lt;/p&gt;" />',
        "<DOC>\n<YEAR>{y}</YEAR>\n<TEXT>\n<P>\n{t}\n</TEXT>\n</DOC>\n",
    ],
)
def test_records_are_documents(tmp_path, records):
    right = [
        (f"The farmers sold {n} old horses in the small town by the river.", f"190{n}")
        for n in range(3)
    ]
    content = "".join(records.format(t=text, y=year) for text, year in right)
    parts = parts_in(tmp_path, f'<?xml version="1.0"?><all>{content}</all>', "year")
    assert [part[1:] for part in parts] == right
    assert len({part[0] for part in parts}) == 3


@pytest.mark.parametrize(
    ("source", "date"),
    [
        (
            '<bibl type="digitalSource"><date>2019</date></bibl><bibl type="printSource"><date>1870'
            '</date></bibl><bibl type="firstEdition"><date>1844-1845</date></bibl>',
            "1844",
        ),
        (
            '<bibl><author>A <date>1790</date></author><date when="1851-05-03"/></bibl>',
            "1851-05-03",
        ),
        ("<biblFull><publicationStmt><date>[1653?]</date></publicationStmt></biblFull>", "1653"),
        ('<bibl type="digitalSource"><date>2019</date></bibl>', ""),
        ("<p>Born digital.</p>", "2021"),
    ],
)
def test_a_tei_header_dates_the_work(tmp_path, source, date):
    header = HEADER.format(source)
    found = documents_in(tmp_path, tei(header), "title", "author", "date", "year")
    assert found == [("Dogs bark.", "Farms", "A. One", date, date[:4])]


@pytest.mark.parametrize(
    "word", ["{} ", '<w pos="NOUN" lemma="a">\n{}\n</w>\n'], ids=["untagged", "tagged"]
)
def test_turns_are_parts_of_one_document(tmp_path, word):
    turns = [("Dogs", "a", "First", "F"), ("Cats", "b", "Second", "M"), ("Mice", "a", "First", "F")]
    people = '<person xml:id="a" sex="F"/><person xml:id="b"><sex value="M"/></person>'
    body = "".join(TURN.format(who, name, word.format(text)) for text, who, name, _ in turns)
    parts = parts_in(tmp_path, tei(people, body), "sp.who", "speaker", "who.sex")
    assert [part[1:] for part in parts] == turns
    assert len({part[0] for part in parts}) == 1


def test_attributes_of_a_sibling(tmp_path):
    content = '<doc><speaker party="L">A</speaker><day year="1990"/><text>Dogs bark.</text></doc>'
    found = documents_in(tmp_path, content, "speaker", "speaker.party", "day.year")
    assert found == [("Dogs bark.", "A", "L", "1990")]


def test_elements_that_are_never_closed(tmp_path):
    content = '<CHAPTER ID=1>\n<SPEAKER NAME="A" LANGUAGE=FR>\nOne is.\n<P>\n'
    content += '<SPEAKER NAME="B">\nTwo is.\n'
    found = documents_in(tmp_path, content, "name", "language")
    assert found == [("One is.", "A", "FR"), ("Two is.", "B", "")]


def test_an_attribute_may_hold_a_bracket(tmp_path):
    body = """<p rend="a>b" n='>'>Dogs bark.</p><p rend="open>Cats sleep.</p>"""
    assert text_in(tmp_path, tei("", body)) == "Dogs bark. Cats sleep."


def test_alto(tmp_path):
    lines = [
        '<String CONTENT="The"/><SP/><String CONTENT="far" SUBS_TYPE="HypPart1" '
        'SUBS_CONTENT="farmers"/><HYP CONTENT="-"/>',
        '<String CONTENT="mers" SUBS_TYPE="HypPart2" SUBS_CONTENT="farmers"/>'
        '<String CONTENT="sold"></String>\n<String CONTENT="hor"/><HYP CONTENT="-"/>',
        '<String CONTENT="ses."/>',
    ]
    block = "".join(f"<TextLine>{line}</TextLine>\n" for line in lines)
    margin = '<TopMargin><TextBlock><String CONTENT="Bugle"/></TextBlock></TopMargin>'
    content = f"<alto><Page>{margin}<TextBlock>{block}</TextBlock></Page></alto>"
    assert read(saved(tmp_path, content)) == tag_text("The farmers sold horses.")


def test_page_xml_gives_each_line_once(tmp_path):
    text = "<TextEquiv><Unicode>{}</Unicode></TextEquiv>".format
    lines = f"<TextLine><Word>{text('Dogs')}</Word>{text('Dogs')}</TextLine>"
    lines += f"<TextLine>{text('bark.')}</TextLine>"
    regions = f"<TextRegion>{lines}{text('Dogs bark.')}</TextRegion>"
    regions += f"<TextRegion>{text('Cats sleep.')}</TextRegion>"
    assert text_in(tmp_path, f"<PcGts>{regions}</PcGts>") == "Dogs bark. Cats sleep."


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from(["<a", ' b="', '"', ">", "</a>", "x", "<!--", "-->", "/", "&lt;"])))
def test_events_do_not_depend_on_where_the_text_is_cut(parts):
    def events(texts):
        return [each for each in events_of(texts, Reading("xml")) if isinstance(each, Tag) or each]

    assert events(parts) == events(["".join(parts)])
