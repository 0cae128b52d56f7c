package source

import "bytes"

const pieceSize = 32 << 10

// A lineSplitter cuts a text into lines, and on request a long line into pieces. It keeps a carriage return
// before a line feed. In a text that has no line feed, a carriage return ends a line.
type lineSplitter struct {
	inPieces  bool
	lineEnd   byte // Or 0 until it is known.
	continues bool // The last token goes on with the line of the one before.
	isOpen    bool // Its line goes on.
}

func (l *lineSplitter) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	isLong := len(data) >= pieceSize
	if l.lineEnd == 0 {
		hasFeed := bytes.IndexByte(data, '\n') >= 0
		if !hasFeed && !isLong && !atEOF {
			return 0, nil, nil
		}
		l.lineEnd = '\n'
		if !hasFeed && bytes.IndexByte(data, '\r') >= 0 {
			l.lineEnd = '\r'
		}
	}
	end := bytes.IndexByte(data, l.lineEnd)
	switch {
	case end >= 0:
		l.continues, l.isOpen = l.isOpen, false
		return end + 1, data[:end], nil
	case atEOF && len(data) > 0, isLong && l.inPieces:
		l.continues, l.isOpen = l.isOpen, true
		return len(data), data, nil
	}
	return 0, nil, nil
}
