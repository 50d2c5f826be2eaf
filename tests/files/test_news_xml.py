from onoma.files.news_xml import news_xml_lines, read_news_xml


def test_no_name_is_written_that_the_official_script_would_stop_at(write):
    results = [("", []), ("لندن", ["London", " "]), ("باريس", []), (" ", ["x"])]
    xml = "\n".join(news_xml_lines(results, "ar", "en"))
    assert list(read_news_xml(write(xml, "results.xml"))) == [("لندن", ["London"])]
    assert (xml.count("<TargetName"), '<Name ID="2">' in xml) == (1, True)
