package errortext

import (
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// A condition is one of Bib-1, or an error of ZOOM.
type condition struct {
	number     int
	isNumbered bool // The text gives the number, and not only a name.
	isGuess    bool // Nothing but a mention of Z39.50 says whose number it is.
	addinfo    string
}

// A finder takes the lines of a text one by one.
type finder struct {
	lines    int    // That are not blank.
	first    string // Of those.
	found    bool
	previous string // The line before, unless it had a condition.
	context  int    // For how many more lines a mention of Z39.50 holds.
}

const (
	maxLine      = 2000 // Bytes that are looked at.
	contextLines = 4

	// The words that show that a text speaks of Z39.50, and those that show that a line speaks of something else.
	protocolWords = "z 39 50,z 3950,z 39,yaz,bib 1,zoom net,zoom pm,zoomsh,zebrasrv,metaproxy"
	programWords  = "koha,evergreen,folio,alma,aleph,voyager,marc edit,marcedit,end note,endnote,vu find,vufind,zebra"
	foreignWords  = "dbi,dbd,sql,mysql,mysqli,maria db,postgres,jdbc,pdo,ldap,smtp,sip,redis,solr,elasticsearch,stomp"
	otherSets     = "srw diagnostic,sru diagnostic,diag set info,diag set http"
)

// next returns the condition in the next line.
func (f *finder) next(line string) (c condition, ok bool) {
	line = strings.TrimSpace(strings.ReplaceAll(line[:min(len(line), maxLine)], "\u00a0", " "))
	if line == "" {
		f.previous = ""
		return c, false
	}
	f.lines++
	if f.lines == 1 {
		f.first = line
	}
	s := newSentence(line)
	f.context--
	if s.hasAny(protocolWords) || strings.Contains(line, "ZOOM") {
		f.context = contextLines
	}
	c, ok = s.find(f.context > 0 || s.hasAny(programWords))
	if !ok && f.previous != "" && !reconstruct.IsCode(line) { // A mail may have wrapped it.
		joined := newSentence(f.previous + " " + line)
		c, ok = joined.find(false)
	}
	f.found = f.found || ok
	f.previous = line
	if ok || reconstruct.IsCode(line) {
		f.previous = ""
	}
	return c, ok
}

// alone returns the condition of a text that is nothing but a name, which then needs no context.
func (f *finder) alone() (c condition, ok bool) {
	if f.lines != 1 || f.found {
		return c, false
	}
	s := newSentence(f.first)
	for _, n := range names() {
		if n.needs == "context" && strings.TrimPrefix(s.words, " error") == n.phrase {
			return condition{number: n.number}, true
		}
	}
	return c, false
}

func (s *sentence) find(hasContext bool) (c condition, ok bool) {
	if reconstruct.IsCode(s.text) || s.hasAny(otherSets) {
		return c, false
	}
	number, end := s.labelledNumber(hasContext)
	n, start := s.longestName()
	nameEnd := start + len(n.phrase) - 1
	if number == 0 && n.number != 0 {
		number, end = s.numberBeside(n, start)
	}
	switch {
	case number != 0:
		c = condition{number: number, isNumbered: true}
		c.isGuess = n.number != number && !s.hasAny("bib 1,diagnostic,diag,addinfo,zoom,yaz")
	case n.needs == "sure" && (isZOOMError(n.number) || s.startsClauseAt(start)),
		n.needs == "context" && hasContext && s.isMessageAt(start):
		c = condition{number: n.number}
	default:
		return c, false
	}
	c.addinfo = s.labelledAddinfo()
	if c.addinfo == "" && c.isNumbered && n.number == c.number {
		c.addinfo = s.bareAddinfo(max(end, nameEnd))
	}
	return c, true
}

// startsClauseAt reports whether the word after a space starts a message, and does not run on in a sentence.
func (s *sentence) startsClauseAt(space int) bool {
	start := s.places[space+1]
	return isUpper(s.text[start]) || space == 0 || strings.ContainsAny(s.text[s.places[space]:start], `:("'`)
}

// isMessageAt reports whether a name that other programs use too is printed as a message of this one.
func (s *sentence) isMessageAt(space int) bool {
	start := s.places[space+1]
	first, _, _ := strings.Cut(s.words[space+1:], " ")
	startsMessage := isUpper(s.text[start]) || first == "error" || first == "raise"
	return startsMessage && !s.hasAny(foreignWords) && !strings.Contains(s.text[:start], "\t")
}

// longestName returns the longest name in the sentence, and the space before it.
func (s *sentence) longestName() (longest name, start int) {
	for _, n := range names() {
		if len(n.phrase) <= len(longest.phrase) {
			continue
		}
		if at := strings.Index(s.words, n.phrase); at >= 0 {
			longest, start = n, at
		}
	}
	return longest, start
}

// numberBeside returns the number of a name if it stands next to it, and the space after it.
func (s *sentence) numberBeside(n name, start int) (number, end int) {
	const maxBetween = len(" error code ")
	digits := " " + strconv.Itoa(n.number) + " "
	nameEnd := start + len(n.phrase) - 1
	if n.needs == "number" && !strings.Contains(s.text, "("+strings.TrimSpace(digits)+")") {
		return 0, 0 // "timeout 10007" may be milliseconds.
	}
	isColumn := strings.HasPrefix(s.after(nameEnd), "\t")
	if at := strings.Index(s.words[nameEnd:], digits); at >= 0 && at < maxBetween && !isColumn {
		return n.number, nameEnd + at + len(digits) - 1
	}
	if at := strings.LastIndex(s.words[:start+1], digits); at >= 0 && start-at-len(digits) < maxBetween {
		return n.number, nameEnd
	}
	return 0, 0
}

// labels are the words after which a number is a condition.
var labels = [...]string{" bib 1 ", " z 39 50 ", " z 3950 ", " yaz ", " zoom ", " diagnostic "}

// labelledNumber finds a number as in "Bib-1 diagnostic 238" or "ZOOM error 10000", and the space after it.
func (s *sentence) labelledNumber(hasContext bool) (number, end int) {
	if s.hasAny("failed errno,with errno") { // That is a number of the operating system.
		return 0, 0
	}
	for _, label := range labels {
		for from := 0; ; {
			at := strings.Index(s.words[from:], label)
			if at < 0 {
				break
			}
			from += at + len(label) - 1
			number, end, isError := s.numberAfter(from)
			if number > 0 && s.accepts(label, number, isError, hasContext) && s.isWhole(end) {
				return number, end
			}
		}
	}
	return 0, 0
}

// numberAfter returns the number that follows a label, and whether the words between call it an error.
func (s *sentence) numberAfter(space int) (number, end int, isError bool) {
	const (
		errorWords = " error err errno errcode exception diagnostic diag condition "
		otherWords = " code number no is was search present init scan server returned failed with "
	)
	end = space
	for word := range strings.FieldsSeq(s.words[space:]) {
		end += 1 + len(word)
		switch {
		case isDigit(word[0]) && len(word) <= len("10000"):
			number, _ = strconv.Atoi(word)
			return number, end, isError
		case strings.Contains(errorWords, " "+word+" "):
			isError = true
		case !strings.Contains(otherWords, " "+word+" "):
			return 0, 0, false
		}
	}
	return 0, 0, false
}

func (s *sentence) accepts(label string, number int, isError, hasContext bool) bool {
	switch label {
	case " bib 1 ":
		isBare := strings.Contains(s.text, "(Bib-1:"+strconv.Itoa(number)+")")
		return isError || isBare
	case " zoom ": // A program for meetings has such numbers too.
		isOurs := strings.Contains(s.text, "ZOOM") && (isZOOMError(number) || s.hasAny("diag set,addinfo"))
		return isOurs && (isKnown(number) || s.hasAny("diag set bib 1"))
	case " yaz ":
		return isKnown(number) && (isError || s.hasAny("error occurred in yaz"))
	case " diagnostic ":
		return hasContext && isKnown(number) && !s.hasAny("sru,srw")
	}
	return isError && isKnown(number)
}

// isWhole reports whether the number before words[end] is no part of a version, a range or a time.
func (s *sentence) isWhole(end int) bool {
	rest := s.after(end)
	return len(rest) < 2 || !strings.Contains(".-:=", rest[:1]) || !isDigit(rest[1])
}

// labelledAddinfo returns what follows "addinfo" or "additional information": to its closing quote, or all.
func (s *sentence) labelledAddinfo() string {
	for _, label := range [...]string{" addinfo ", " add info ", " additional info ", " additional information "} {
		at := strings.Index(s.words, label)
		if at < 0 {
			continue
		}
		rest := strings.TrimLeft(strings.TrimPrefix(s.after(at+len(label)-1), `"`), " :=")
		if rest != "" && (rest[0] == '"' || rest[0] == '\'') {
			quoted, _, isClosed := strings.Cut(rest[1:], rest[:1])
			if !isClosed {
				return ""
			}
			return quoted
		}
		rest = withoutPlace(rest)
		if strings.Count(rest, ")") > strings.Count(rest, "(") {
			rest = rest[:strings.LastIndexByte(rest, ')')]
		}
		return rest
	}
	return ""
}

// bareAddinfo returns what follows the name and the number, if it is surely the addinfo:
// all of it in PyZ3950's message, and otherwise one word after a bracket.
func (s *sentence) bareAddinfo(space int) string {
	rest := withoutPlace(s.after(space))
	if s.hasAny("bib 1 err") {
		return strings.TrimSuffix(strings.TrimSpace(rest), "None")
	}
	rest, isAfterBracket := strings.CutPrefix(rest, ")")
	rest = strings.TrimSuffix(strings.TrimSuffix(rest, " Bib-1"), " (RuntimeError)")
	if word := strings.TrimLeft(rest, " :"); isAfterBracket && len(word) < len(rest) && !strings.Contains(word, " ") {
		return word
	}
	return ""
}

// withoutPlace takes off the " at FILE line N." of Perl, and the " in FILE on line N" of PHP.
func withoutPlace(text string) string {
	for _, start := range [...]string{" at ", " in "} {
		if at := strings.LastIndex(text, start); at >= 0 && strings.Contains(text[at:], " line ") {
			return text[:at]
		}
	}
	return text
}
