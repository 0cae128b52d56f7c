package secret

import (
	"bytes"
	"strings"
)

// Secrets in text that is no tree: the lines of a log, and the words of a finding.

// Fill overwrites all of a text.
func Fill(text []byte) {
	for at := range text {
		text[at] = filler
	}
}

// IsOverwritten reports whether a text is only asterisks.
func IsOverwritten(text []byte) bool { return len(bytes.Trim(text, string(filler))) == 0 }

// Gather adds to all the secrets that it lacks, as far as there is room to look for them everywhere.
func Gather(all, secrets [][]byte) [][]byte {
	const maxGathered = 64
	for _, text := range secrets {
		if len(all) < maxGathered && !Contains(all, text) {
			all = append(all, text)
		}
	}
	return all
}

// MaskText overwrites the known secrets in a text.
func (m *Marker) MaskText(text []byte, known [][]byte) {
	if len(known) == 0 {
		return
	}
	for _, s := range m.matcher.search(text, known) {
		Fill(text[s.start:s.stop])
	}
}

// MaskCredentials overwrites what a line gives as "password=…", as "password: …" or as "scheme://user:…@host".
func MaskCredentials(line []byte) {
	for at, c := range line {
		switch {
		case c == ':' && bytes.HasPrefix(line[at:], []byte("://")):
			maskUserInfo(line[at+len("://"):])
		case (c == '=' || c == ':') && namesPassword(bytes.TrimRight(line[:at], `"' `)):
			maskParameter(bytes.TrimLeft(line[at+1:], " >"))
		}
	}
}

// SpeaksOfPassword reports whether a text in lower case has a word for a password, or gives a value as one.
func SpeaksOfPassword(text string) bool {
	for _, word := range [...]string{"passw", "pwd", "pass:", "pass=", "pw:", "pw="} {
		if strings.Contains(text, word) {
			return true
		}
	}
	return false
}

func namesPassword(before []byte) bool {
	name := strings.ToLower(string(before[max(len(before)-len("password"), 0):]))
	for _, word := range [...]string{"password", "passwd", "pass", "pwd"} {
		if strings.HasSuffix(name, word) {
			return true
		}
	}
	return false
}

func maskParameter(value []byte) {
	ends := "& \t"
	if len(value) == 0 || value[0] == filler { // Where it is masked already, its end was known.
		return
	}
	if value[0] == '"' || value[0] == '\'' {
		ends, value = string(value[:1]), value[1:]
	}
	Fill(upToAny(value, ends))
}

func maskUserInfo(address []byte) {
	authority := upToAny(address, "/ \t")
	if end := bytes.LastIndexByte(authority, '@'); end >= 0 {
		_, password, _ := bytes.Cut(authority[:end], []byte(":"))
		Fill(password)
	}
}

func upToAny(text []byte, ends string) []byte {
	if end := bytes.IndexAny(text, ends); end >= 0 {
		return text[:end]
	}
	return text
}
