package english

// Join joins the words that are not empty.
func Join(separator string, words ...string) (joined string) {
	for _, word := range words {
		if joined == "" {
			joined = word
		} else if word != "" {
			joined += separator + word
		}
	}
	return joined
}

// Labelled returns a value behind its label, or "" if there is no value.
func Labelled(label, value string) string {
	if value == "" {
		return ""
	}
	return label + value
}

// AppendLabelled appends what [Labelled] returns.
func AppendLabelled(dst []byte, label, value string) []byte {
	if value == "" {
		return dst
	}
	return append(append(dst, label...), value...)
}

// SpellOut turns an identifier into words: "lackOfActivity" is "lack of activity".
func SpellOut(identifier string) string {
	words := make([]byte, 0, 64)
	for _, c := range []byte(identifier) {
		if isCapital(c) {
			words = append(words, ' ', lower(c))
		} else {
			words = append(words, c)
		}
	}
	return string(words)
}

// LowerFirst fits a name into a sentence. An abbreviation keeps its capitals.
func LowerFirst(name string) string {
	if len(name) > 1 && isCapital(name[0]) && name[1] >= 'a' {
		return string(lower(name[0])) + name[1:]
	}
	return name
}

func isCapital(c byte) bool { return 'A' <= c && c <= 'Z' }

func lower(capital byte) byte { return capital + 'a' - 'A' }
