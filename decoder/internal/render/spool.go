package render

import (
	"bytes"
	"errors"
	"io"
	"os"
	"runtime"
)

// ErrTooLong says that more output was held back than [Options.MaxHeld] allows.
var ErrTooLong = errors.New("the output is too long")

// A spool holds what a format writes only at its end. Past a size it goes on in a temporary
// file, so that memory stays flat; where there is none to be had, it stays in memory.
type spool struct {
	output
	printer   *Printer
	count     int      // Of items.
	chunks    [][]byte // The first full buffers.
	file      *os.File // The later ones, if not nil.
	triedFile bool
}

const (
	maxBytesInMemory  = 512 << 10
	maxChunksInMemory = maxBytesInMemory / bufferSize
	hasFiles          = runtime.GOOS != "js"
)

// added counts an item that was appended to b.
func (s *spool) added() {
	s.count++
	s.w = s
	s.flushIfFull()
	if s.printer.Err == nil {
		s.printer.Err = s.Err
	}
}

// Write takes a full buffer.
func (s *spool) Write(chunk []byte) (int, error) {
	p := s.printer
	p.held += len(chunk)
	if p.MaxHeld > 0 && p.held > p.MaxHeld {
		return 0, ErrTooLong
	}
	mayUseFile := hasFiles && p.MaxHeld == 0
	if mayUseFile && !s.triedFile && len(s.chunks) == maxChunksInMemory {
		s.createFile()
	}
	if hasFiles && s.file != nil {
		return s.file.Write(chunk)
	}
	s.chunks = append(s.chunks, bytes.Clone(chunk))
	return len(chunk), nil
}

// createFile makes the spool's one attempt at a temporary file.
func (s *spool) createFile() {
	s.triedFile = true
	file, err := os.CreateTemp("", "berlens-")
	if err != nil {
		return
	}
	s.file = file
	// Where an open file can be removed, an interrupt then leaves nothing behind.
	_ = os.Remove(file.Name())
}

// drain moves everything to the printer.
func (s *spool) drain() {
	p := s.printer
	for _, chunk := range s.chunks {
		p.b = append(p.b, chunk...)
		p.Flush()
	}
	if hasFiles && s.file != nil {
		if p.Err == nil {
			_, p.Err = s.file.Seek(0, io.SeekStart)
		}
		if p.Err == nil {
			_, p.Err = io.Copy(p.w, s.file)
		}
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
	p.b = append(p.b, s.b...)
}
