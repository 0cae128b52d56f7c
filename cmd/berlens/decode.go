package main

import (
	"os"
	"strings"

	"github.com/berlens/berlens/decoder"
)

func decode(args []string) (int, error) { return runDecode(args, false) }

// decodeByDefault runs when the first argument is no command, though it may have been meant as one.
func decodeByDefault(args []string) (int, error) { return runDecode(args, true) }

func runDecode(args []string, isDefault bool) (int, error) {
	f := newFlags("decode")
	f.addInputFlags()
	format := f.String("format", "text", "")
	if err := f.parse(args, 0, len(args)); err != nil {
		return 0, err
	}
	if isDefault {
		if err := checkForCommand(f.files); err != nil {
			return 0, err
		}
	}
	d, err := decoder.New(f.options)
	if err != nil {
		return 0, err
	}
	tuneCollector(f.options.Limits == nil)
	options := decoder.PrintOptions{
		Format:   *format,
		Colour:   wantsColour(os.Stdout),
		Findings: os.Stderr,
		Parallel: true,
	}
	text, isHex, err := f.hexArgument()
	switch {
	case err != nil:
		return 0, err
	case isHex:
		tally, err := d.Print(os.Stdout, strings.NewReader(text), options)
		return exitStatus(tally), err
	case len(f.files) > 1:
		return decodeSeveral(d, f.files, options)
	}
	file, err := f.input()
	if err != nil {
		return 0, err
	}
	defer file.Close()
	input := interruptible(file)
	if isTerminal(os.Stderr) && !isTerminal(os.Stdout) { // On one terminal, the output itself shows progress.
		bar := newProgress(input, file, os.Stderr)
		defer bar.Write(nil) // Writing erases the bar.
		input, options.Findings = bar, bar
	}
	tally, err := d.Print(os.Stdout, input, options)
	return exitStatus(tally), err
}

func exitStatus(tally decoder.Tally) int {
	switch {
	case tally.Unreadable():
		return exitUnable
	case tally.Errors > 0:
		return exitFaulty
	}
	return exitSound
}
