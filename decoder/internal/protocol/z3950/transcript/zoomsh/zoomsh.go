// Package zoomsh reads what zoomsh prints.
//
// zoomsh prints results, not messages: an error does not say which request met it, and a record may come from a cache.
// Where the commands are shown and settle that, there are PDUs; elsewhere records and diagnostics stand alone.
package zoomsh

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

const prompt = "ZOOM>"

// Forms returns the forms of zoomsh's transcripts.
func Forms() []reconstruct.Form {
	return shell.Forms(reconstruct.Form{
		Kind:  "zoomsh-transcript",
		Title: "a zoomsh transcript",
		Note:  finding.InputDecoded,
		Score: score,
		Open:  func(out reconstruct.Output) reconstruct.Reader { return &reader{out: out} },
	})
}

// score counts the lines from the first that only zoomsh prints. Other programs count hits too.
func score(lines []string, _ bool) int {
	var margin shell.Margin
	isStarted := false
	for i, line := range lines {
		line, prompts := shell.CutPrompts(prompt, margin.Strip(line, startsLine))
		_, isInvoked := shell.Invocation(line, "zoomsh")
		isStarted = isStarted || prompts > 0 || isInvoked
		_, isRecord := parseHeading(line)
		result, isResult := parseResult(line)
		hasPort := isResult && strings.Contains(shell.ParseAddress(result.address).Host, ":")
		if isRecord || isResult && (isStarted || hasPort && (result.set != "" || i == 0)) {
			return len(lines) - i
		}
	}
	return 0
}

func startsLine(text string) bool {
	_, isRecord := parseHeading(text)
	_, isResult := parseResult(text)
	return isRecord || isResult || strings.HasPrefix(text, prompt)
}

type reader struct {
	out     reconstruct.Output
	margin  shell.Margin
	line    int
	options options
	targets []*target

	typed      command // Whose output is being read.
	lastResult int     // The line of the latest hits or error.
	showing    showing
	isSRU      bool // The last search was.
}

func (r *reader) Line(text string, number int) bool {
	r.line = number
	text = r.margin.Strip(text, startsLine)
	arguments, isInvoked := shell.Invocation(text, "zoomsh")
	if isInvoked && (r.showing.record == nil || strings.Contains(text, "$ zoomsh")) {
		shell.ConcealAround(r.out, r.line, text, "zoomsh")
		r.start(arguments)
		return true
	}
	text, prompts := shell.CutPrompts(prompt, text)
	if prompts > 0 {
		r.finish(true)
	}
	if result, ok := parseResult(text); ok {
		r.result(result)
		return true
	}
	if heading, ok := parseHeading(text); ok {
		r.startRecord(heading)
		return true
	}
	if prompts > 0 {
		return r.command(text)
	}
	return r.continuation(text)
}

// End passes on a search that has brought nothing, since zoomsh is silent while it waits.
func (r *reader) End() {
	if r.typed.name == "search" && r.lastResult < r.typed.line {
		for _, t := range r.targets {
			if !t.isDown && !t.address.IsHTTP {
				t.answerInit(true, nil, t.initAt)
				r.sendRequest(t)
			}
		}
	}
	r.finish(false)
}

// finish passes on what the last command brought. With isWhole, the program is seen to go on.
func (r *reader) finish(isWhole bool) {
	r.endRecord(isWhole)
	switch r.typed.name {
	case "connect":
		r.connected(isWhole)
	case "show":
		r.sendRecords()
	case "scan":
		r.sendScan()
	}
	r.typed, r.showing = command{}, showing{}
}

// start takes the arguments with which the program is started, each of which is a command.
// Their output is not told apart, so only the settings before the first search count,
// and that search if it is the only one.
func (r *reader) start(arguments string) {
	r.finish(true)
	r.close("")
	r.options = options{}
	var search command
	searches := 0
	for _, text := range shell.Arguments(arguments, `"'`) {
		c := parseCommand(text, r.line)
		r.concealInArgument(c)
		switch {
		case c.name == "search":
			search = c
			searches++
		case searches == 0 && (c.name == "set" || c.name == "connect"):
			r.command(text)
		}
	}
	r.typed = command{}
	if searches == 1 {
		r.typed = search
	}
}

// concealInArgument has the credentials of a command masked, since it shares its line with those that send messages.
func (r *reader) concealInArgument(c command) {
	word, _ := shell.Word(c.argument)
	switch {
	case c.name == "set" && shell.IsCredential(word):
		r.out.Conceal(r.line, r.line, c.argument)
	case c.name == "connect" || c.name == "close":
		address := shell.ParseAddress(word)
		address.Conceal(r.out, r.line)
	}
}
