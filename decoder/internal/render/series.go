package render

import (
	"strconv"

	"github.com/berlens/berlens/decoder/internal/protocol"
)

// A Series is one output made of several inputs. Each input has a Printer of its own, and they share the Series.
// A nil Series stands for a lone input without a name.
type Series struct {
	// Inputs is how many there are, and Index that of the current one.
	Inputs, Index int
	// Files names the current input. If there are several, each holds one message.
	Files []string

	script  protocol.Script // One script replays all inputs.
	streams int             // The connections that it has been told of.
}

func (s *Series) isFirst() bool { return s == nil || s.Index == 0 }

func (s *Series) isLast() bool { return s == nil || s.Index == s.Inputs-1 }

func (s *Series) hasSeveral() bool { return s != nil && s.Inputs > 1 }

// Title names the current input for people.
func (s *Series) Title() string {
	last := len(s.Files) - 1
	if last == 0 {
		return s.Files[0]
	}
	return s.Files[0] + " to " + s.Files[last] + " (#1 to #" + strconv.Itoa(last+1) + ")"
}
