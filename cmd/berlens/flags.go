package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/schema"
)

// flags are the options of one command.
type flags struct {
	*flag.FlagSet
	options decoder.Options
	files   []string
}

func newFlags(name string) *flags {
	f := &flags{FlagSet: flag.NewFlagSet(name, flag.ContinueOnError)}
	f.SetOutput(io.Discard)
	return f
}

func (f *flags) addSchemaFlags() {
	f.StringVar(&f.options.Type, "type", "", "")
	f.Func("schema", "", f.addSchema)
	f.Func("external", "", f.addExternal)
	f.Func("limit", "", func(setting string) error {
		f.options.Limits = append(f.options.Limits, setting)
		return nil
	})
}

func (f *flags) addInputFlags() {
	f.addSchemaFlags()
	f.StringVar(&f.options.Charset, "charset", "", "")
	f.StringVar(&f.options.Input, "input", "auto", "")
	f.Func("protocols", "", func(list string) error {
		f.options.Protocols = append(f.options.Protocols, list)
		return nil
	})
	f.BoolVar(&f.options.Redact, "redact", false, "")
	f.BoolVar(&f.options.NoGuess, "no-guess", false, "")
	f.BoolVar(&f.options.DER, "der", false, "")
}

func (f *flags) addSchema(name string) error {
	file, err := openInput(name)
	if err != nil {
		return err
	}
	defer file.Close()
	const beyondAnyLimit = 256<<20 + 1
	text, err := io.ReadAll(io.LimitReader(file, beyondAnyLimit))
	f.options.Schema = append(f.options.Schema, schema.File{Name: name, Text: string(text)})
	return err
}

func (f *flags) addExternal(binding string) error {
	oid, name, found := strings.Cut(binding, "=")
	if !found {
		return errors.New("write it as OID=Module.Type")
	}
	if f.options.External == nil {
		f.options.External = map[string]string{}
	}
	f.options.External[oid] = name
	return nil
}

// fileCounts puts the maximum number of files in words.
var fileCounts = []string{0: "no file", 1: "one file", 2: "two files"}

// parse takes options before and after the files. Package flag alone would stop at the first file.
func (f *flags) parse(args []string, minFiles, maxFiles int) error {
	for len(args) > 0 {
		if err := f.Parse(args); err != nil {
			return f.reword(err, args)
		}
		parsed := args[:len(args)-f.NArg()]
		args = f.Args()
		if len(parsed) > 0 && parsed[len(parsed)-1] == "--" {
			f.files = append(f.files, args...)
			break
		}
		for len(args) > 0 && !isOption(args[0]) {
			if err := f.addArgument(args[0]); err != nil {
				return err
			}
			args = args[1:]
		}
	}
	if len(f.files) < minFiles || len(f.files) > maxFiles {
		return fmt.Errorf("%s takes %s, but got %d. See berlens --help", f.Name(), fileCounts[maxFiles], len(f.files))
	}
	return nil
}

func isOption(arg string) bool { return strings.HasPrefix(arg, "-") && arg != "-" }

// addArgument takes a file. One --schema may stand before several modules, as a shell expands *.asn.
func (f *flags) addArgument(arg string) error {
	extension := strings.ToLower(filepath.Ext(arg))
	isModule := extension == ".asn" || extension == ".asn1"
	oid, _, hasEquals := strings.Cut(arg, "=")
	isBinding := hasEquals && strings.Trim(oid, "0123456789.") == ""
	switch {
	case f.options.Schema != nil && isModule:
		return f.addSchema(arg)
	case f.options.External != nil && isBinding:
		return f.addExternal(arg)
	}
	f.files = append(f.files, arg)
	return nil
}

// reword puts an error of package flag in the words of the manual. args is what Parse was given.
func (f *flags) reword(err error, args []string) error {
	if errors.Is(err, flag.ErrHelp) {
		return err
	}
	// Package flag names an option with one dash, however it was typed.
	taken := len(args) - f.NArg()
	text := err.Error()
	switch {
	case strings.HasPrefix(text, "bad flag syntax"):
		text = "unknown option " + args[taken]
	case strings.HasPrefix(text, "flag provided but not defined"):
		text = "unknown option " + args[taken-1]
	case strings.HasPrefix(text, "flag needs an argument"):
		text = "a value must follow " + args[taken-1]
	default:
		text = strings.NewReplacer("for flag -", "for --", "for -", "for --").Replace(text)
	}
	return fmt.Errorf("%s. See berlens --help", text)
}
