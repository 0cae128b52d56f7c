package session

import (
	"cmp"
	"slices"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/render"
	"github.com/berlens/berlens/decoder/internal/source"
)

// Findings returns a page of the findings, worst first.
func (s *Session) Findings(start, count int) []byte {
	if start < 0 {
		return []byte("[]")
	}
	j := render.JSON{B: []byte("[")}
	for _, group := range slices.Backward(s.index.BySeverity[:]) {
		skipped := min(start, len(group))
		start -= skipped
		for i := skipped; i < len(group) && count > 0; i++ {
			s.explain(j.Next(), s.index.Findings.At(int(group[i])))
			count--
		}
	}
	return j.Raw("]").B
}

// FindingsOf returns the findings of one message, worst first.
func (s *Session) FindingsOf(index int) ([]byte, error) {
	if err := s.checkIndex(index); err != nil {
		return nil, err
	}
	findings := s.index.FindingsOf(index)
	slices.SortStableFunc(findings, func(a, b *finding.Finding) int { return cmp.Compare(b.Severity, a.Severity) })
	j := render.JSON{B: []byte("[")}
	for _, f := range findings {
		s.explain(j.Next(), f)
	}
	return j.Raw("]").B, nil
}

// Verdict answers what has been read, with the findings that the answer rests on.
func (s *Session) Verdict() []byte {
	v := s.index.Verdict(s.done)
	j := render.JSON{B: []byte(`{"causes":[`)}
	var first *finding.Finding
	for i, index := range v.Findings {
		f := s.index.Findings.At(index)
		first = cmp.Or(first, f)
		s.explain(j.Next(), f)
		v.Findings[i] = s.position(index)
	}
	j.Raw("]").VerdictHead(v)
	if first != nil {
		v.Remedies = append(v.Remedies, s.remedies(first)...)
		writeReadings(&j, first)
	}
	writeRemedies(&j, v.Remedies)
	return j.Raw("}").B
}

// position returns where a finding stands in [Session.Findings].
func (s *Session) position(index int) int {
	severity := s.index.Findings.At(index).Severity
	position, _ := slices.BinarySearch(s.index.BySeverity[severity], int32(index))
	for _, worse := range s.index.BySeverity[severity+1:] {
		position += len(worse)
	}
	return position
}

// explain appends a finding with its title, remedies and readings.
func (s *Session) explain(j *render.JSON, f *finding.Finding) {
	j.Raw("{").FindingHead(f).Text("title", f.Title())
	writeRemedies(j, s.remedies(f))
	writeReadings(j, f)
	j.Raw("}")
}

// remedies puts taking a setting back before a finding's own remedies, where that setting may be its cause.
func (s *Session) remedies(f *finding.Finding) []finding.Remedy {
	isUnread := f.Severity == finding.Error && f.Role() == finding.Loss && s.index.IsEmpty()
	isDamaged := f.Severity == finding.Error && f.Role() == finding.Fault && s.index.Records == 0
	switch {
	case s.config.Mode != source.Auto && (isUnread || isDamaged):
		return append([]finding.Remedy{{Label: "Detect the form of the input", Action: "input"}}, f.Remedies()...)
	case s.config.Charset != nil && f.Code == finding.MARCBadByte.Code:
		return []finding.Remedy{{Label: "Detect the character set", Action: "charset"}}
	case s.index.Records == 0 && len(f.Remedies()) > 0 && f.Remedies()[0].Action == finding.SaveCorrected.Action:
		return nil
	}
	return f.Remedies()
}

func writeRemedies(j *render.JSON, remedies []finding.Remedy) {
	if len(remedies) == 0 {
		return
	}
	j.Key("remedies").Raw("[")
	for _, r := range remedies {
		j.Next().Raw("{").Text("label", r.Label).Text("action", r.Action).Text("value", r.Value).Raw("}")
	}
	j.Raw("]")
}

func writeReadings(j *render.JSON, f *finding.Finding) {
	if f.Plain == nil || len(f.Plain.Readings) == 0 {
		return
	}
	j.Key("readings").Raw("[")
	for _, r := range f.Plain.Readings {
		j.Next().Raw("{").Text("label", r.Label).Key("text").String(r.Text).Flag("right", r.Right).Raw("}")
	}
	j.Raw("]")
}

// A group holds the findings with one code, severity and title.
type group struct {
	first    *finding.Finding // A copy, since the index may move its own.
	title    string
	members  []int32
	messages int
	latest   int // The highest of those messages.
}

// groups sorts each finding once, however often they are asked for while the input is read.
type groups struct {
	of    *pipeline.Index
	taken int
	list  []*group // Worst first, and then by their first finding. Titles come from tables, so they are few.
}

func (s *Session) currentGroups() []*group {
	all := &s.groups
	if all.of != s.index {
		*all = groups{of: s.index}
	}
	for ; all.taken < s.index.Findings.Len(); all.taken++ {
		f := s.index.Findings.At(all.taken)
		g := all.groupFor(f)
		g.members = append(g.members, int32(all.taken))
		if f.Message > g.latest || f.Message != finding.None && f.Message < g.latest && s.isFirstOfMessage(g, f) {
			g.messages++
		}
		g.latest = max(g.latest, f.Message)
	}
	return all.list
}

func (all *groups) groupFor(f *finding.Finding) *group {
	title, at := f.Title(), 0
	for ; at < len(all.list) && all.list[at].first.Severity >= f.Severity; at++ {
		if all.list[at].holds(f, title) {
			return all.list[at]
		}
	}
	g := &group{first: new(*f), title: title, latest: finding.None}
	all.list = append(all.list, nil)
	copy(all.list[at+1:], all.list[at:])
	all.list[at] = g
	return g
}

func (g *group) holds(f *finding.Finding, title string) bool {
	return g.first.Severity == f.Severity && g.first.Code == f.Code && g.title == title
}

// isFirstOfMessage is for a finding that came after those of later messages.
func (s *Session) isFirstOfMessage(g *group, f *finding.Finding) bool {
	for _, other := range s.index.FindingsOf(f.Message) {
		if g.holds(other, other.Title()) {
			return other == f
		}
	}
	return true
}

// FindingGroups returns one row for each kind of finding, worst first.
func (s *Session) FindingGroups() []byte {
	j := render.JSON{B: []byte("[")}
	for _, g := range s.currentGroups() {
		j.Next().Raw("{").Text("code", g.first.Code).Text("severity", g.first.Severity.String()).Text("title", g.title)
		j.Int("count", len(g.members)).Int("messages", g.messages)
		s.explain(j.Key("first"), g.first)
		j.Raw("}")
	}
	return j.Raw("]").B
}

// FindingsInGroup returns a page of the findings of a row of [Session.FindingGroups].
func (s *Session) FindingsInGroup(group, start, count int) []byte {
	all := s.currentGroups()
	if group < 0 || group >= len(all) || start < 0 {
		return []byte("[]")
	}
	j := render.JSON{B: []byte("[")}
	members := all[group].members
	for i := start; i < len(members) && i-start < count; i++ {
		s.explain(j.Next(), s.index.Findings.At(int(members[i])))
	}
	return j.Raw("]").B
}
