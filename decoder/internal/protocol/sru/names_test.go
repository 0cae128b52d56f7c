package sru

import (
	"slices"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/tree"
)

func TestNamesAreNumberedWithinTheirGroupAndMessage(t *testing.T) {
	const document = "<scanResponse><a/><term><a/><a/></term><a/><term><a/></term><a/></scanResponse>"
	want := []string{"", ".a", ".term", ".term.a", ".term.a#2", ".a#2", ".term#2", ".term#2.a", ".a#3"}
	binder := bind.Binder{Config: bind.Config{Limits: limit.Limits{}.OrDefaults()}}
	for range 2 { // The second reading meets the names of the first.
		var message tree.Tree
		Protocol{}.Read(&binder, &message, []byte(document))
		var got []string
		for n := range message.Nodes() {
			if n.Entry().Role == tree.Value {
				got = append(got, strings.TrimPrefix(n.Path(), scanResponse))
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("got  %q\nwant %q", got, want)
		}
	}
}

func TestEveryWordAndNameOfASecretCounts(t *testing.T) {
	names := slices.Concat(passwordNames, secretNames)
	for _, word := range slices.Concat(passwordWords, secretWords) {
		names = append(names, word, "x-"+word, word+"s")
	}
	for _, name := range names {
		for _, spelt := range []string{name, strings.ToUpper(name), name + "#2"} {
			if isSecret, _ := judgeName(spelt); !isSecret {
				t.Errorf("%s is not taken for a secret", spelt)
			}
		}
	}
	for _, name := range []string{"", "query", "sortKeys", "author", "WWW-Authenticate"} {
		if isSecret, _ := judgeName(name); isSecret {
			t.Errorf("%q is taken for a secret", name)
		}
	}
}
