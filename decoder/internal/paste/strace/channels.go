package strace

import (
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/paste/reading"
	"github.com/berlens/berlens/decoder/internal/paste/shape"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// A rank says how likely a channel is to be the one that the user is after.
type rank uint8

const (
	otherData rank = iota
	berElsewhere
	berOnSocket
	messagesElsewhere
	messagesOnSocket
)

func (t *trace) rankOf(ch *channel) rank {
	hasMessages, hasBER := false, false
	for _, i := range ch.transfers {
		data := t.all.BytesOf(i)
		hasMessages = hasMessages || t.all.Judge.StartsMessage(data)
		hasBER = hasBER || hasMessages || t.isBER(ch, data)
	}
	switch {
	case hasMessages && ch.isSocket:
		return messagesOnSocket
	case hasMessages:
		return messagesElsewhere
	case hasBER && ch.isSocket:
		return berOnSocket
	case hasBER:
		return berElsewhere
	}
	return otherData
}

// isBER asks less of the bytes on a socket than of others, and leaves out files, such as certificates.
func (t *trace) isBER(ch *channel, data []byte) bool {
	if ch.isSocket && t.all.Judge.StartsValue(data) {
		return true
	}
	return !ch.isFile && len(data) > 2 && t.all.Judge.Shape(data) == shape.Sound
}

// readBestChannels returns the reading of the channels of the highest rank.
func (t *trace) readBestChannels(src *reading.Source) *reading.Reading {
	used := slices.DeleteFunc(t.channels, func(ch *channel) bool { return !ch.isUsed() })
	if len(used) == 0 {
		return nil
	}
	ranks := make([]rank, len(used))
	for i, ch := range used {
		ranks[i] = t.rankOf(ch)
	}
	best := slices.Max(ranks)
	r := src.NewReading(reading.KindStrace)
	if best == otherData && len(used) > 1 {
		const advice = "Trace the process that holds the connection: strace -f -s 65535 -e trace=network,read,write. " +
			"TLS hides the bytes from strace."
		f := finding.InputUnreadable.New("the trace has data on %d descriptors, but none of it is BER", len(used))
		r.Report(t.all.Parts[0].At, f.Advise(advice))
		return &r
	}
	for i, ch := range used {
		if ranks[i] == best {
			t.addChannel(&r, ch)
		}
	}
	if r.Done() == nil && !r.HasListedRemarks() {
		return nil
	}
	return &r
}

func (t *trace) addChannel(r *reading.Reading, ch *channel) {
	if len(r.Parts) == 0 {
		r.Client, r.Server = strings.Clone(ch.local), strings.Clone(ch.remote)
	} else {
		r.Report(t.all.Parts[ch.transfers[0]].At, finding.InputPassedOver.New(
			"another connection starts here; its messages are shown after those of the one before").
			Plainly(finding.Plain{Bearing: finding.Harmless}))
	}
	var afterCut [wire.Server + 1]bool // A side's bytes are then of no use until a value starts.
	for _, i := range ch.transfers {
		p, data := t.all.Parts[i], t.all.BytesOf(i)
		if afterCut[p.From] && r.Judge.Shape(data) < shape.Started {
			continue
		}
		r.CopyRemarks(&t.all, p)
		p.Start, p.Cut = len(r.Data), t.transfers[i].cutAt > 0
		afterCut[p.From] = p.Cut
		r.Parts = append(r.Parts, p)
		r.Data = append(r.Data, data...)
		if p.Cut {
			reportCut(r, t.transfers[i], len(data))
		}
	}
}

func reportCut(r *reading.Reading, cut transfer, shown int) {
	r.ReportLazily(cut.cutAt, func() finding.Finding {
		f := finding.InputElided.New("strace shows only %d of this call's %d bytes", shown, max(cut.size, shown))
		return f.Advise("Trace again with strace -s 65535, or with -e read=all -e write=all.")
	})
}
