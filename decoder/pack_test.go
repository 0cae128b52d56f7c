package decoder_test

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/json"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/internal/testkit/codec"
	"github.com/berlens/berlens/schema"
)

var asOnThePage = decoder.Options{Protocols: []string{"all"}}

const wholeInput = -1

// inputRoot is testdata, unless $BERLENS_INPUTS names another folder to try.
func inputRoot() string { return cmp.Or(os.Getenv("BERLENS_INPUTS"), testkit.FixturePath("")) }

// everyInput returns the files there, but for expectations and modules.
func everyInput(t testing.TB) map[string][]byte {
	const maxSize = 2 << 20
	root := inputRoot()
	inputs := map[string][]byte{}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(path, ".expect.json") || strings.HasSuffix(path, ".asn") {
			return err
		}
		if data := testkit.ReadFile(t, path); len(data) <= maxSize {
			inputs[strings.TrimPrefix(path, root+"/")] = data
		}
		return nil
	})
	if err != nil || len(inputs) == 0 {
		t.Fatal("no inputs:", err)
	}
	return inputs
}

func pack(t testing.TB, s *decoder.Session, index int, redact bool) []byte {
	t.Helper()
	packed, err := s.Pack(index, redact)
	if err != nil {
		t.Fatal(err)
	}
	return packed
}

// documentOf returns all that the json format says of a session.
func documentOf(t testing.TB, s *decoder.Session, redact bool) (doc map[string]any) {
	t.Helper()
	var out bytes.Buffer
	err := s.Write(&out, "json", redact)
	return parsed[map[string]any](t)(out.Bytes(), err)
}

func itemsOf(doc map[string]any, key string) (items []map[string]any) {
	list, _ := doc[key].([]any)
	for _, item := range list {
		items = append(items, item.(map[string]any))
	}
	return items
}

// wantSame compares two documents. Asterisks may make another tree than what they stand for, and one in which more
// is masked, so the trees of messages that have some do not count.
func wantSame(t *testing.T, name string, got, want map[string]any, redact bool) {
	t.Helper()
	for _, m := range slices.Concat(itemsOf(got, "messages"), itemsOf(want, "messages")) {
		if redact && isOverwritten(m) {
			m["hex"] = len(m["hex"].(string))
			delete(m, "root")
		}
	}
	for key := range want {
		if !reflect.DeepEqual(got[key], want[key]) {
			g, _ := json.Marshal(got[key])
			w, _ := json.Marshal(want[key])
			at := 0
			for at < min(len(g), len(w)) && g[at] == w[at] {
				at++
			}
			at = max(at-100, 0)
			t.Errorf("%s, redact %v: %s has\n%.400s\nwant\n%.400s", name, redact, key, g[at:], w[at:])
		}
	}
}

func isOverwritten(message map[string]any) bool {
	data, _ := message["hex"].(string)
	return strings.Contains(data, "2a2a")
}

func TestAPackOpensToTheSameDocument(t *testing.T) {
	for name, input := range everyInput(t) {
		s := open(t, input, asOnThePage)
		for _, redact := range []bool{false, true} {
			packed := pack(t, s, wholeInput, redact)
			opened := open(t, packed, asOnThePage)
			wantSame(t, name, documentOf(t, opened, redact), documentOf(t, s, redact), redact)
			if got, want := opened.Verdict(), s.Verdict(); !bytes.Equal(got, want) {
				t.Errorf("%s, redact %v: the verdict is\n%s\nwant\n%s", name, redact, got, want)
			}
			again := open(t, pack(t, opened, wholeInput, true), asOnThePage)
			wantSame(t, name+" shared again", documentOf(t, again, true), documentOf(t, s, true), true)
			for i := range min(s.Len(), 20) {
				for _, hidden := range []bool{redact, true} {
					want, _ := s.Lines(i, hidden)
					if got, _ := opened.Lines(i, hidden); !bytes.Equal(got, want) {
						t.Errorf("%s: message %d has the lines\n%.300s\nwant\n%.300s", name, i, got, want)
					}
				}
			}
		}
	}
}

func TestTheCommandReadsAPackAsASessionDoes(t *testing.T) {
	for _, name := range []string{
		"captures/lost-segment.pcap", "faults/search-unanswered.pcap", "logs/books-typed.txt",
	} {
		input := testkit.Fixture(t, name)
		packed := pack(t, open(t, input, asOnThePage), wholeInput, false)
		want := codec.Print(t, input, "text", asOnThePage)
		for _, file := range [][]byte{packed, gzipped(packed), []byte(hex.EncodeToString(packed))} {
			if got := codec.Print(t, file, "text", asOnThePage); !bytes.Equal(got, want) {
				t.Errorf("%s gives\n%s", name, got)
			}
		}
	}
}

func TestAPackHoldsEdits(t *testing.T) {
	for name, input := range everyInput(t) {
		s := open(t, input, asOnThePage)
		if s.Len() == 0 {
			continue
		}
		last := s.Len() - 1
		data := testkit.Hex(t, parsed[jsonMessage](t)(s.Message(last, false)).Hex)
		if err := s.Replace(last, data[:(len(data)+1)/2]); err != nil {
			t.Fatal(name, err)
		}
		for _, redact := range []bool{false, true} { // Pack itself has to read the edited input.
			opened := open(t, pack(t, s, wholeInput, redact), asOnThePage)
			wantSame(t, name, documentOf(t, opened, redact), documentOf(t, s, redact), redact)
			if lines, _ := opened.Lines(last, redact); lines != nil {
				t.Errorf("%s: the edited message has the lines %.200s", name, lines)
			}
		}
	}
}

func TestAMessageAloneKeepsItsFindingsAndGainsNone(t *testing.T) {
	type wording struct{ Code, Severity, Text, Advice, Path string }
	for name, input := range everyInput(t) {
		s := open(t, input, asOnThePage)
		for i := range min(s.Len(), 12) {
			redact := i%2 == 0
			alone := open(t, pack(t, s, i, redact), asOnThePage)
			if alone.Len() != 1 {
				t.Fatalf("%s: message %d alone is %d messages", name, i, alone.Len())
			}
			got, want := parsed[[]wording](t)(alone.FindingsOf(0)), parsed[[]wording](t)(s.FindingsOf(i))
			all := parsed[[]jsonFinding](t)(alone.Findings(0, 1000), nil)
			isNew := func(f jsonFinding) bool {
				return f.Message == nil && !bytes.Contains(s.Findings(0, 1e6), []byte(f.Code))
			}
			if !slices.Equal(got, want) || slices.ContainsFunc(all, isNew) {
				t.Errorf("%s: message %d alone has %v, want %v", name, i, all, want)
			}
			m := parsed[map[string]any](t)(alone.Message(0, false))
			wantM := parsed[map[string]any](t)(s.Message(i, redact))
			for _, key := range strings.Fields("name summary hex from time frames protocol reconstructed") {
				if !reflect.DeepEqual(m[key], wantM[key]) {
					t.Errorf("%s: message %d alone has the %s %.80v, want %.80v", name, i, key, m[key], wantM[key])
				}
			}
		}
	}
	if _, err := open(t, []byte("0500"), asOnThePage).Pack(1, false); err == nil {
		t.Error("a message that is not there is packed")
	}
}

func TestARedactedPackHoldsNoSecret(t *testing.T) {
	inputs, checked := everyInput(t), 0
	for _, name := range slices.Sorted(maps.Keys(inputs)) {
		var want expectation
		stem, _, _ := strings.Cut(name, ".")
		spec, _ := os.ReadFile(filepath.Join(inputRoot(), stem+".expect.json"))
		_ = json.Unmarshal(spec, &want) // Not every input has one.
		s := open(t, inputs[name], asOnThePage)
		if secrets := append(want.Secrets, maskedIn(t, s)...); len(secrets) > 0 {
			checked++
			wantNoSecrets(t, name, s, secrets...)
		}
	}
	if checked == 0 {
		t.Error("no input has a secret")
	}
}

// maskedIn returns the longer texts that redacting takes out of a session's messages, and leaves in none of them.
func maskedIn(t *testing.T, s *decoder.Session) (secrets []string) {
	const minSize, maxMessages = 6, 200
	if s.Len() > maxMessages {
		return nil
	}
	var redacted []byte
	for i := range s.Len() {
		clear := testkit.Hex(t, parsed[jsonMessage](t)(s.Message(i, false)).Hex)
		masked := testkit.Hex(t, parsed[jsonMessage](t)(s.Message(i, true)).Hex)
		redacted = append(redacted, masked...)
		for start, at := 0, 0; at <= len(clear); at++ {
			if at < len(clear) && clear[at] != masked[at] {
				continue
			}
			if at-start >= minSize {
				secrets = append(secrets, string(clear[start:at]))
			}
			start = at + 1
		}
	}
	isPublic := func(text string) bool { return bytes.Contains(bytes.ToLower(redacted), bytes.ToLower([]byte(text))) }
	return slices.DeleteFunc(secrets, isPublic)
}

// wantNoSecrets looks through the pack of a session, those of its messages, and their lines.
func wantNoSecrets(t *testing.T, name string, s *decoder.Session, secrets ...string) {
	t.Helper()
	for index := wholeInput; index < s.Len(); index++ {
		lines, _ := s.Lines(index, true)
		all := strings.ToLower(string(pack(t, s, index, true)) + string(lines))
		for _, secret := range secrets {
			inHex := hex.EncodeToString([]byte(secret))
			if strings.Contains(all, strings.ToLower(secret)) || strings.Contains(all, inHex) {
				t.Errorf("%s: message %d holds %q; its lines are %s", name, index, secret, lines)
			}
		}
	}
}

func TestTheReceiverOfAPackCanChangeSettings(t *testing.T) {
	for _, c := range []struct {
		name    string
		options decoder.Options
	}{
		{"faults/leader-says-marc8.pcap", decoder.Options{Charset: "windows-1251"}},
		{"faults/password-in-clear.pcap", decoder.Options{Type: "InitializeRequest"}},
		{"protocols/pkix/key-rsa.p8", decoder.Options{Type: "PDU"}},
		{"pastes/binary.ber", decoder.Options{DER: true}},
	} {
		input := testkit.Fixture(t, c.name)
		c.options.Protocols = asOnThePage.Protocols
		packed := pack(t, open(t, input, asOnThePage), wholeInput, false)
		got, want := open(t, packed, c.options), open(t, input, c.options)
		wantSame(t, c.name, documentOf(t, got, false), documentOf(t, want, false), false)
	}
}

// A response alone has a finding that only its request gave it. That must not outlast an edit.
func TestAnEditEndsTheFindingsThatAMessageBroughtAlong(t *testing.T) {
	s := open(t, testkit.Fixture(t, "faults/other-syntax-returned.pcap"), asOnThePage)
	findings := parsed[[]jsonFinding](t)(s.Findings(0, 1), nil)
	alone := open(t, pack(t, s, *findings[0].Message, false), asOnThePage)
	has := func(s *decoder.Session) bool { return bytes.Contains(s.Findings(0, 100), []byte(findings[0].Code)) }
	if !has(alone) || !has(open(t, pack(t, alone, wholeInput, true), asOnThePage)) {
		t.Fatalf("%s is lost: %s", findings[0].Code, alone.Findings(0, 100))
	}
	if err := alone.Replace(0, testkit.Hex(t, parsed[jsonMessage](t)(alone.Message(0, false)).Hex)); err != nil {
		t.Fatal(err)
	}
	if has(open(t, pack(t, alone, wholeInput, false), asOnThePage)) {
		t.Errorf("%s is still there", findings[0].Code)
	}
}

func TestAPackShowsNoSecretOfAProtocolThatIsOff(t *testing.T) {
	packed := pack(t, open(t, []byte(sruExchange), asOnThePage), wholeInput, false)
	out := string(codec.Print(t, packed, "json", decoder.Options{Redact: true}))
	if strings.Contains(out, hex.EncodeToString([]byte("Sw0rdfish"))) || !strings.Contains(out, "protocol-off") {
		t.Error(out)
	}
}

func TestAPackOfAUsersTypeNeedsItsModule(t *testing.T) {
	own := decoder.Options{
		Type: "T", Schema: []schema.File{{Text: "M DEFINITIONS ::= BEGIN T ::= SEQUENCE { n INTEGER } END"}},
	}
	s := open(t, []byte(`{"n":5}`), own)
	packed := pack(t, s, wholeInput, false)
	wantSame(t, "with the module", documentOf(t, open(t, packed, own), false), documentOf(t, s, false), false)
	const want = `this link or pack holds a value of the type "M.T", which is not known`
	if doc := decode(t, packed, asOnThePage); len(doc.Findings) != 1 || doc.Findings[0].Text != want {
		t.Errorf("without it: %v", doc.Findings)
	}
}

// Where a message is damaged or compressed, its structure is overwritten with its secrets.
func TestRedactingChangesNoFindingOfADamagedInput(t *testing.T) {
	body := gzipped([]byte(`<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><version>1.2</version>` +
		`<numberOfRecords>0</numberOfRecords><diagnostics><diagnostic><uri>info:srw/diagnostic/1/3</uri>` +
		`<details>not Sw0rdfish</details></diagnostic></diagnostics></searchRetrieveResponse>`))
	compressed := "GET /db?version=1.2&operation=searchRetrieve&query=a&x-password=Sw0rdfish HTTP/1.1\r\n" +
		"Host: a\r\n\r\n" +
		"HTTP/1.1 200 OK\r\nContent-Type: text/xml\r\nContent-Encoding: gzip\r\nContent-Length: " +
		strconv.Itoa(len(body)) + "\r\n\r\n" + string(body)
	inputs := [][]byte{[]byte(compressed)}
	for _, name := range []string{
		"faults/password-in-clear.pcap", "reports/password-echoed-as-text.pcap", "protocols/snmp-failing.pcap",
		"protocols/ldap.pcap",
	} {
		inputs = append(inputs, testkit.Fixture(t, name))
	}
	random := testkit.Random(15)
	for i, input := range inputs {
		for damage := range 40 {
			damaged := slices.Clone(input)
			for range damage % 8 {
				damaged[random.IntN(min(len(damaged), 1000))] = byte(random.IntN(256))
			}
			s := open(t, damaged, asOnThePage)
			opened := open(t, pack(t, s, wholeInput, true), asOnThePage)
			name := "input " + strconv.Itoa(i) + ", damage " + strconv.Itoa(damage)
			wantSame(t, name, documentOf(t, opened, true), documentOf(t, s, true), true)
		}
	}
}
