package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// input opens the command's one file, or else standard input.
func (f *flags) input() (*os.File, error) {
	if len(f.files) > 0 {
		return openInput(f.files[0])
	}
	if isTerminal(os.Stdin) {
		fmt.Fprintln(os.Stderr, "Paste the input, then press Ctrl-D on a new line (on Windows, Ctrl-Z and Enter).")
	}
	return os.Stdin, nil
}

func openInput(name string) (*os.File, error) {
	if name == "-" {
		return os.Stdin, nil
	}
	file, err := os.Open(name)
	if problem, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot open %s: %w", name, problem.Err)
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		_ = file.Close()
		return nil, fmt.Errorf("%s is a folder; name a file in it", name)
	}
	return file, nil
}

// exists reports whether an argument names standard input, or anything in the file system.
func exists(name string) bool {
	_, err := os.Lstat(name)
	return name == "-" || err == nil
}

// checkInput returns the error that opening a file would give. It leaves a pipe alone, which can be opened only once.
func checkInput(name string) error {
	info, err := os.Stat(name)
	isPipe := err == nil && info.Mode()&fs.ModeNamedPipe != 0
	if name == "-" || isPipe {
		return nil
	}
	file, err := openInput(name)
	if err != nil {
		return err
	}
	return file.Close()
}

// A fileChain reads files one after another. It holds one open at a time, since there may be thousands.
type fileChain struct {
	names   []string
	file    *os.File
	current io.Reader
}

func (c *fileChain) Read(into []byte) (int, error) {
	for len(c.names) > 0 {
		if c.file == nil {
			file, err := openInput(c.names[0])
			if err != nil {
				return 0, err
			}
			c.file, c.current = file, interruptible(file)
		}
		n, err := c.current.Read(into)
		if err != io.EOF {
			return n, err
		}
		_ = c.file.Close()
		c.names, c.file = c.names[1:], nil
		if n > 0 {
			return n, nil
		}
	}
	return 0, io.EOF
}
