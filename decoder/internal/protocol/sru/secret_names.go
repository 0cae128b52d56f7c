package sru

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// SRU leaves authentication to extensions and to HTTP, so secrets are known by their names.
var (
	passwordWords = []string{"passw", "pwd"}
	secretWords   = []string{
		"token", "secret", "apikey", "api_key", "api-key", "wskey", "accesskey", "access_key", "subscription-key",
		"authoriz", "authenticat", "credential", "cookie", "signature", "sessionid", "session_id",
	}
	passwordNames = []string{"pass", "x-pass", "pw"}
	secretNames   = []string{"key", "x-key", "auth", "x-auth"}

	secretOpenings = openingsOf(passwordWords, secretWords, passwordNames, secretNames)
)

// judgeName tells whether a parameter, a header or an element holds a secret, and whether that is a password.
func judgeName(name string) (isSecret, isPassword bool) {
	if !mayBeSecretName([]byte(name)) {
		return false, false
	}
	name, _, _ = strings.Cut(strings.ToLower(name), "#")
	has := func(word string) bool { return strings.Contains(name, word) }
	isPassword = slices.ContainsFunc(passwordWords, has) || slices.Contains(passwordNames, name)
	isChallenge := strings.HasSuffix(name, "-authenticate") || strings.HasPrefix(name, "access-control-")
	isSecret = isPassword || slices.ContainsFunc(secretWords, has) || slices.Contains(secretNames, name)
	return isSecret && !isChallenge, isPassword
}

// A letter is known by the low five bits of its code, which are the same in either case.
const (
	letters   = 32
	anyLetter = 1<<letters - 1
)

// openings holds the first three letters of some words. Its indexes are the first two, and its bits the third.
type openings [letters][letters]uint32

func openingsOf(lists ...[]string) *openings {
	o := new(openings)
	for _, word := range slices.Concat(lists...) {
		third := uint32(anyLetter)
		if len(word) > 2 {
			third = 1 << (word[2] % letters)
		}
		o[word[0]%letters][word[1]%letters] |= third
	}
	return o
}

// mayBeSecretName rules out most names in one pass: those in which no word or name of a secret starts.
func mayBeSecretName(name []byte) bool {
	var first, second byte
	for _, c := range name {
		// Some letters beyond ASCII have their lower case within it.
		if c >= utf8.RuneSelf || secretOpenings[first%letters][second%letters]&(1<<(c%letters)) != 0 {
			return true
		}
		first, second = second, c
	}
	return secretOpenings[first%letters][second%letters] == anyLetter // The name may end in a word of two letters.
}
