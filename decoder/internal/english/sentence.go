package english

import "strings"

// Sentence gives text a capital letter and a full stop.
func Sentence(text string) string {
	if text == "" {
		return ""
	}
	if isSmall(text[0]) {
		text = string(text[0]-'a'+'A') + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// Clause fits a sentence into another.
func Clause(sentence string) string {
	if rest, found := strings.CutPrefix(sentence, "A "); found {
		return "a " + rest
	}
	return LowerFirst(sentence)
}

// Explain joins a statement and its detail in one sentence: with a colon, or with a semicolon if the detail
// has a colon of its own. A detail that starts with a number or an identifier always follows a colon.
func Explain(statement, detail string) string {
	// Any other word with a capital may be a name, as Search and Init are.
	const commonWords = " A An At Bytes Each Every Field Fields In It Its No One Only Text The There These This "
	first, _, _ := strings.Cut(detail, " ")
	if strings.Contains(commonWords, " "+first+" ") {
		first, detail = strings.ToLower(first), Clause(detail)
	}
	firstSentence, _, _ := strings.Cut(detail, ". ")
	if strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" && strings.Contains(firstSentence, ": ") {
		return Sentence(statement + "; " + detail)
	}
	return Sentence(Join(": ", statement, detail))
}

// List joins words as in "a, b or c".
func List(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

func isSmall(c byte) bool { return 'a' <= c && c <= 'z' }
