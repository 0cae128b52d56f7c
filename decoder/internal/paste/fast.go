package paste

import (
	"github.com/berlens/berlens/decoder/internal/paste/chars"
	"github.com/berlens/berlens/decoder/internal/paste/reading"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// readWholeMessages is the fast path for the commonest paste: whole messages in pairs of hex digits,
// and nothing else. It returns their bytes, or nil. Such a text has no other reading, so
// the other readers need not run, and a browser need not compile them for its first tree.
func readWholeMessages(text string, protocols []wire.Protocol) []byte {
	data := parseHexPairs(text)
	if !wire.AreWholeMessages(protocols, data) {
		return nil
	}
	return data
}

// parseHexPairs returns nil unless text is only pairs of hex digits, with spaces and line ends between pairs.
func parseHexPairs(text string) (data []byte) {
	for at := 0; at < len(text); {
		if text[at] == ' ' || text[at] == '\n' {
			at++
			continue
		}
		if !chars.HasHexPair(text, at) {
			return nil
		}
		data = append(reading.WithRoom(data, 1), chars.HexByte(text[at], text[at+1]))
		at += 2
	}
	return data
}
