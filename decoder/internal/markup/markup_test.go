package markup

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/berlens/berlens/internal/testkit"
)

type scanFunc func(data []byte, at int) Token

var kindNames = map[Kind]string{
	Text: "text", StartTag: "start", EmptyTag: "empty", EndTag: "end", CDATA: "cdata", Comment: "comment",
	Instruction: "instruction", Declaration: "declaration", Stray: "stray", Truncated: "truncated",
}

func tokens(scan scanFunc, data []byte) (all []Token) {
	for at := 0; at < len(data); {
		t := scan(data, at)
		all = append(all, t)
		at = t.End
	}
	return all
}

// wantTokens takes each token as its kind and its bytes. The input is the bytes of all of them.
func wantTokens(t *testing.T, scan scanFunc, want ...string) {
	t.Helper()
	var data []byte
	for _, token := range want {
		_, text, _ := strings.Cut(token, " ")
		data = append(data, text...)
	}
	var got []string
	for _, token := range tokens(scan, data) {
		got = append(got, kindNames[token.Kind]+" "+string(token.In(data)))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestXMLTokens(t *testing.T) {
	wantTokens(t, Scan, `instruction <?xml version="1.0"?>`, `start <a b="1>2">`, "text x &amp; y", "end </a >")
	wantTokens(t, Scan, "comment <!-- <a> -->", "cdata <![CDATA[<a>]]]>", "empty <a/>", `start <a b="/">`)
	wantTokens(t, Scan, "text 1 ", "stray <", "text  2 ", "stray <", `text a b="lost>`, "end </a>")
	for _, cut := range []string{"<", "</", "<a", `<a b=">`, "<!-- >", "<![CDATA[ ]]", "<? >", "<!DOCTYPE"} {
		wantTokens(t, Scan, "start <a>", "truncated "+cut)
	}
}

func TestSGMLTokens(t *testing.T) {
	wantTokens(t, ScanSGML, "start <a b=1>", "text x", "comment <!-- <a> -->", "empty <a b=1/>", "end </a>")
	wantTokens(t, ScanSGML, `start <a b="lost>`, "start <b ", "stray </", "text  ", "start <c")
	wantTokens(t, ScanSGML, "stray <", "text ?xml?>", "truncated <!-- a")
}

func TestAttributes(t *testing.T) {
	for _, c := range []struct {
		scan      scanFunc
		tag, want string
	}{
		{Scan, `<a b="1" x:c = '"2"' d="">`, `|b=1 x|c="2" |d=`},
		{Scan, `<a b=1 c>`, `|b |1 |c`},
		{Scan, `<?xml version="1.0"?>`, `|xml |version=1.0`},
		{ScanSGML, `<a b=1 x:c = “two words” d e=‘3' f=4/>`, `|b=1 x|c=two words |d |e=3 |f=4`},
		{ScanSGML, `<a b="lost><c d=1>`, `|b=lost`},
	} {
		data := []byte(c.tag)
		var got []string
		for a := range c.scan(data, 0).Attributes(data) {
			text := fmt.Sprintf("%s|%s", a.Name.Prefix().In(data), a.Name.Local().In(data))
			if a.HasValue {
				text += "=" + string(a.Value.In(data))
			}
			got = append(got, text)
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %s", c.tag, got, c.want)
		}
	}
}

func TestAttributeGoesByTheWholeName(t *testing.T) {
	data := []byte(`<a xmlns:b="1" b="2" b="3">`)
	for name, want := range map[string]string{"xmlns:b": "1", "b": "2", "xmlns": "", "a": ""} {
		if got := Scan(data, 0).Attribute(data, name).In(data); string(got) != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func textOf(data []byte, s Span) string { return string(AppendText(nil, data, s)) }

func TestWhatIsNoReferenceStaysAsWritten(t *testing.T) {
	data := []byte("& &amp &; &#; &#x; &#+65; &#-1; &#X41; &#xD800; &#x110000; &nbsp; <b> <!-- &lt;")
	if got := textOf(data, Span{0, len(data)}); got != string(data) {
		t.Errorf("got %q", got)
	}
}

func TestDeclaredEntitiesAreNotExpanded(t *testing.T) {
	data := []byte(`<!DOCTYPE a [<!ENTITY b "word"><!ENTITY c SYSTEM "c.txt">]><a>&b;&c;</a>`)
	root := NextTag(data, 0)
	if got := textOf(data, Scan(data, root.End).Span); got != "&b;&c;" {
		t.Errorf("got %q", got)
	}
}

func writeRandomElement(out *bytes.Buffer, random *rand.Rand, depth int) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	name := pick("a", "zs:record", "é.1", "b-c_d")
	out.WriteString("<" + name)
	for range random.IntN(3) {
		out.WriteString(pick(" ", "\r\n\t") + pick("tag", "xmlns:zs", "xml:lang") + pick("=", " = "))
		out.WriteString(pick(`""`, `"a>b"`, `'"'`, `"&lt;&#233;/"`))
	}
	if depth == 0 {
		out.WriteString(pick("/>", " />"))
		return
	}
	out.WriteString(">")
	for range random.IntN(5) {
		out.WriteString(pick("", "río", "\r\n", "\r", "&amp;&gt;&quot;&apos;", "&#x1F600;&#13;",
			"<![CDATA[<a>&amp;]]>", "<!-- <a> -->", "<?target <a> ?>"))
		if random.IntN(2) == 0 {
			writeRandomElement(out, random, random.IntN(depth))
		}
	}
	out.WriteString("</" + name + pick(">", " >"))
}

// transcript writes a document in a form that does not depend on how it was spelled.
func transcript(data []byte) string {
	var out strings.Builder
	name := func(n Name) string { return fmt.Sprintf("%s|%s", n.Prefix().In(data), n.Local().In(data)) }
	for _, t := range tokens(Scan, data) {
		if t.Opens() {
			fmt.Fprintf(&out, "(%s", name(t.Name))
			for a := range t.Attributes(data) {
				fmt.Fprintf(&out, " %s=%q", name(a.Name), textOf(data, a.Value))
			}
		}
		if t.Kind == EndTag || t.Kind == EmptyTag {
			fmt.Fprintf(&out, "%s)@%d", name(t.Name), t.End)
		}
		if !t.IsTag() {
			out.WriteString(textOf(data, t.Span))
		}
	}
	return out.String()
}

// peerTranscript is transcript by way of encoding/xml.
func peerTranscript(t *testing.T, data []byte) string {
	var out strings.Builder
	decoder := xml.NewDecoder(bytes.NewReader(data))
	for {
		token, err := decoder.RawToken()
		if err == io.EOF {
			return out.String()
		}
		if err != nil {
			t.Fatalf("%v in %q", err, data)
		}
		switch token := token.(type) {
		case xml.StartElement:
			fmt.Fprintf(&out, "(%s|%s", token.Name.Space, token.Name.Local)
			for _, a := range token.Attr {
				fmt.Fprintf(&out, " %s|%s=%q", a.Name.Space, a.Name.Local, a.Value)
			}
		case xml.EndElement:
			fmt.Fprintf(&out, "%s|%s)@%d", token.Name.Space, token.Name.Local, decoder.InputOffset())
		case xml.CharData:
			out.Write(token)
		}
	}
}

func TestAgreesWithEncodingXML(t *testing.T) {
	random := testkit.Random(1)
	for range 1000 {
		var document bytes.Buffer
		writeRandomElement(&document, random, 4)
		data := document.Bytes()
		if got, want := transcript(data), peerTranscript(t, data); got != want {
			t.Fatalf("%q:\ngot  %q\nwant %q", data, got, want)
		}
	}
}

const sample = `<?xml version="1.0"?><!DOCTYPE a><x:a b="&#233;" c='2'>&lt;<!-- c --><![CDATA[<]]><d e=“1”/></x:a>`

// endTagByScanning is FindEndTag without its shortcuts.
func endTagByScanning(data []byte, start Token) (Span, bool) {
	depth := 1
	for t := NextTag(data, start.End); t.Kind != Truncated; t = NextTag(data, t.End) {
		switch {
		case !bytes.Equal(t.Name.In(data), start.Name.In(data)):
		case t.Kind == StartTag:
			depth++
		case t.Kind == EndTag:
			depth--
		}
		if depth == 0 {
			return t.Span, true
		}
	}
	return Span{len(data), len(data)}, false
}

func TestFindEndTagAgreesWithScanning(t *testing.T) {
	const choices = `<a>|</a>|</a>|<a/>|<ab>|</ab>|</a:b>|</a |<a b="|</a|<|>|"|/|x|<!--|-->|<?|?>|<![CDATA[|]]>`
	pieces := strings.Split(choices, "|")
	random := testkit.Random(1)
	for range 20_000 {
		data := []byte("<a>")
		for range random.IntN(10) {
			data = append(data, pieces[random.IntN(len(pieces))]...)
		}
		start := Scan(data, 0)
		want, wantFound := endTagByScanning(data, start)
		if got, found := FindEndTag(data, start.Name.In(data), start.End); got != want || found != wantFound {
			t.Fatalf("%s: got %v, %v; want %v, %v", data, got, found, want, wantFound)
		}
	}
}

func TestScanningDoesNotAllocate(t *testing.T) {
	data := []byte(sample)
	buffer := make([]byte, 0, len(data))
	for name, scan := range map[string]scanFunc{"XML": Scan, "SGML": ScanSGML} {
		allocations := testing.AllocsPerRun(10, func() {
			for at := 0; at < len(data); {
				token := scan(data, at)
				buffer = AppendText(buffer[:0], data, token.Span)
				buffer = AppendText(buffer, data, token.Attribute(data, "b"))
				at = token.End
			}
		})
		if allocations > 0 {
			t.Errorf("%s: %v allocations", name, allocations)
		}
	}
}

// checkRanges checks that the tokens cover the data, and that their parts lie within them.
func checkRanges(t *testing.T, scan scanFunc, data []byte) {
	for at := 0; at < len(data); {
		token := scan(data, at)
		within := func(s Span) bool { return token.Start <= s.Start && s.Start <= s.End && s.End <= token.End }
		if token.Start != at || token.End <= at || token.End > len(data) {
			t.Fatalf("%q at %d: %+v", data, at, token)
		}
		if token.IsTag() && (!within(token.Name.Span) || token.Name.Local().Size() == 0) {
			t.Fatalf("%q: the name of %+v", data, token)
		}
		for a := range token.Attributes(data) {
			if !within(a.Name.Span) || !within(a.Value) {
				t.Fatalf("%q: %+v in %+v", data, a, token)
			}
		}
		at = token.End
	}
}

func FuzzScan(f *testing.F) {
	for size := range len(sample) + 1 {
		f.Add([]byte(sample[:size]))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		checkRanges(t, Scan, data)
		checkRanges(t, ScanSGML, data)
		if text := textOf(data, Span{0, len(data)}); len(text) > len(data) {
			t.Fatalf("%q grows to %q", data, text)
		}
		// A reader of a stream relies on a tag not changing when more data arrives.
		for _, token := range tokens(Scan, data[:len(data)/2]) {
			if token.IsTag() && Scan(data, token.Start) != token {
				t.Fatalf("%q: %+v changes", data, token)
			}
		}
	})
}
