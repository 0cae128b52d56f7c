package filetype

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/paste/chars"
)

const captureInstead = "Capture the traffic with tcpdump -i any -s 0 -w z.pcap, and open that file."

// A Text is a kind of text that holds no bytes.
type Text struct {
	Name    string // It completes "seems to be …".
	Advice  string // Empty if there is none but the usual.
	matches func(text string) bool
}

// Module is the Name of a text that is ASN.1.
const Module = "an ASN.1 module"

// texts are only guesses, for the wording of a refusal. The first that matches counts.
var texts = []Text{
	{"a trace of calls (ltrace or the like) that shows addresses in place of the bytes",
		"Trace with strace -f -s 65535 -e trace=network,read,write, which shows the bytes.", isCallTrace},
	{"an OpenPGP block, which is not BER", "", containing("-----BEGIN PGP ")},
	{"an OpenSSH key, which is not BER", "", containing("-----BEGIN OPENSSH ", "ssh-rsa AAAA", "ssh-ed25519 AAAA")},
	{"an NTLM message, which is neither Kerberos nor BER",
		"If you expected Kerberos, use the host's full name, and check its service principal (SPN).",
		containing("Negotiate TlRMTVNTUA", "NTLM TlRMTVNTUA")},
	{Module, "Give it with --schema, and the data as the input.", isModule},
	{"an HTML page", "", starting("<!DOCTYPE html", "<!doctype html", "<html", "<HTML")},
	{"XML that is not MARCXML", "", starting("<?xml")},
	{"JSON", "", isJSON},
	{"a script", "", starting("#!/")},
	{"an HTTP message", "", func(s string) bool { return strings.Contains(s[:chars.LineEnd(s, 0)], "HTTP/1.") }},
	{"a date or an interval in a form that is not read",
		"Write each date in full, as in 2008-02-15/2008-03-14.", isDate},
	{"another program's decoded trace", captureInstead, isDecodedTrace},
	{"a table (CSV)", "", isTable},
}

// OfText guesses what a text is in which no bytes were found.
func OfText(text string) (Text, bool) {
	text = strings.TrimSpace(chars.Head(text, sampleLength))
	for _, t := range texts {
		if t.matches(text) {
			return t, true
		}
	}
	return Text{}, false
}

func containing(marks ...string) func(string) bool {
	return func(text string) bool { return chars.ContainsAnyOf(text, marks...) }
}

func starting(marks ...string) func(string) bool {
	return func(text string) bool { return chars.HasAnyPrefix(text, marks...) }
}

func isCallTrace(text string) bool {
	return countLines(text, func(line string) bool {
		call, result, found := strings.Cut(line, " = ")
		call = strings.TrimRight(call, " ")
		hasAddress := chars.ContainsAnyOf(call, "(0x", ", 0x")
		return found && hasAddress && strings.HasSuffix(call, ")") && chars.Digit.At(result, 0)
	}) > 0
}

func isModule(text string) bool {
	return strings.Contains(text, "DEFINITIONS") && strings.Contains(text, "::=") && strings.Contains(text, "BEGIN")
}

func isJSON(text string) bool {
	return chars.HasAnyPrefix(text, "{", "[") && strings.HasPrefix(strings.TrimLeft(text, "{[ \t\n"), `"`)
}

func isDate(text string) bool {
	const maxLength = 64
	if text != "" && text[0] == 'R' { // A recurring interval.
		_, text, _ = strings.Cut(text, "/")
	}
	const characters = "0123456789-/:.+TZPYMWDHS"
	return len(text) < maxLength && chars.Matches(text, "9999-99") && strings.Trim(text, characters) == ""
}

// isDecodedTrace looks for the name of a message, and for fields with their values on lines of their own.
func isDecodedTrace(text string) bool {
	const minFields = 3
	fields := countLines(text, func(line string) bool {
		name := chars.Alnum.Skip(line, 0)
		return chars.Letter.At(line, 0) && chars.HasAnyPrefix(chars.Blank.TrimLeft(line[name:]), ": ", "= ")
	})
	isMostlyFields := fields >= minFields && fields*2 > strings.Count(text, "\n")
	return isMostlyFields && chars.ContainsAnyOf(text, "PDU", "Response", "Request")
}

func isTable(text string) bool {
	const minRows = 3
	heading := text[:chars.LineEnd(text, 0)]
	for _, separator := range [...]string{",", ";", "\t"} {
		cells := strings.Count(heading, separator)
		rows := countLines(text, func(line string) bool { return strings.Count(line, separator) == cells })
		if cells >= 2 && rows >= minRows && rows*4 >= strings.Count(text, "\n")*3 {
			return true
		}
	}
	return false
}
