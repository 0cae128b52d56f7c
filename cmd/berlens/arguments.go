package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder"
)

// commandNames are the words that a first argument may have been meant for.
var commandNames = []string{"decode", "encode", "diff", "serve", "tap", "help", "version"}

// checkForCommand refuses a first file that is not there, if it looks like a command.
func checkForCommand(files []string) error {
	if len(files) == 0 || exists(files[0]) {
		return nil
	}
	word := files[0]
	if slices.Contains(commandNames, word) {
		return fmt.Errorf("the command %s must be the first argument. See berlens --help", word)
	}
	for _, name := range commandNames {
		if isSlip(strings.ToLower(word), name) {
			return fmt.Errorf("there is no command or file %q; did you mean %s? See berlens --help", word, name)
		}
	}
	isWord := strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") == ""
	mayBeHex := strings.Trim(word, "abcdef") == ""
	if isWord && !mayBeHex {
		return fmt.Errorf("there is no command or file %q. See berlens --help", word)
	}
	return nil
}

// isSlip reports whether typed is word, but for one letter that is added, left out, wrong or swapped with the next.
func isSlip(typed, word string) bool {
	for typed != "" && word != "" && typed[0] == word[0] {
		typed, word = typed[1:], word[1:]
	}
	for typed != "" && word != "" && typed[len(typed)-1] == word[len(word)-1] {
		typed, word = typed[:len(typed)-1], word[:len(word)-1]
	}
	isSwap := len(typed) == 2 && len(word) == 2 && typed[0] == word[1] && typed[1] == word[0]
	return isSwap || len(typed) <= 1 && len(word) <= 1
}

const (
	hexMark = `(0x|\\x)`
	hexByte = `[0-9a-f]{2}`
)

// hexArgument returns the arguments as one text, if they are hex and not the names of files.
// Its error is for a word that could be either, such as 20240131.
func (f *flags) hexArgument() (text string, isHex bool, err error) {
	if len(f.files) == 0 || slices.ContainsFunc(f.files, exists) {
		return "", false, nil
	}
	text = strings.TrimSpace(strings.Join(f.files, " "))
	hasHexCharacters := regexp.MustCompile(`(?i)^(` + hexMark + `?[0-9a-f]+[\s,:-]*)+$`).MatchString(text)
	if !hasHexCharacters || f.options.Input == "binary" || f.options.Input == "base64" {
		return "", false, nil
	}
	// No file is named like three or more bytes that are set apart.
	setApart := regexp.MustCompile(`(?i)^(` + hexByte + `[\s,]+){2,}` + hexByte + `|^` + hexMark + hexByte)
	if f.options.Input == "hex" || setApart.MatchString(text) || isMessage(text, f.options) {
		return text, true, nil
	}
	const advice = "if it is hex, add --input hex"
	return "", false, fmt.Errorf("there is no file %s, and it is not a whole BER value; %s", f.files[0], advice)
}

// isMessage reports whether hex is sound BER, or the sound start of a message of a known protocol.
func isMessage(text string, options decoder.Options) bool {
	options.Input, options.Protocols = "hex", []string{"all"}
	document, err := decoder.Decode([]byte(text), options)
	if err != nil || len(document.Messages) == 0 {
		return false
	}
	first := document.Messages[0]
	if first.Protocol != "" && decoder.IsOneValue(first.Bytes()) && len(document.Messages) == 1 {
		return true // Its length fits, whatever is wrong inside.
	}
	return !slices.ContainsFunc(document.Findings, func(f decoder.Finding) bool {
		isCutMessage := f.Code == "truncated" && first.Protocol != ""
		return f.Severity == "error" && !isCutMessage
	})
}
