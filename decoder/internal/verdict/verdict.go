package verdict

import (
	"cmp"
	"slices"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// A Verdict is the answer to an input.
type Verdict struct {
	Severity     finding.Severity
	Text, Advice string
	Findings     []int // The first few that it rests on, numbered in the order in which they were made.
	Clear        bool  // Nothing is wrong, and all of the input was understood.
	Remedies     []finding.Remedy
}

// Circumstances are what the messages and findings do not tell.
type Circumstances struct {
	Unfinished bool
	Charset    string // That the user forced, or "".
	Unread     string // Traffic that may hide messages, as in "TLS (6 packets)", or "".
}

// Verdict returns the answer to all that was taken so far.
func (j *Judge) Verdict(given Circumstances) Verdict {
	var best *cause
	for _, c := range j.causes {
		if best == nil || c.outranks(best) {
			best = c
		}
	}
	if best != nil && best.Severity > finding.Note {
		return j.trouble(best)
	}
	return j.noTrouble(best, given)
}

func (j *Judge) trouble(c *cause) Verdict {
	v := c.verdict()
	switch root := j.rootOf(c); {
	case c.overcome:
		v.Text = "At first " + english.Clause(v.Text) + " A later " + c.operation + " succeeded."
	case root != nil:
		v = root.verdict()
		v.Text += " After that, " + english.Clause(c.title) + "."
		v.Findings = append(v.Findings, c.indexes[0])
	default:
		v.Text += c.repetitions()
	}
	if caveat := j.find(isCaveat); caveat != nil {
		v.Text += " " + caveat.Sentence()
	}
	if j.hasOtherRefusal(c) {
		v.Text += " The findings tell of other failures too."
	}
	if !isGarbled(c) && c.role != finding.Setting && j.find(isGarbled) != nil {
		v.Text += " The findings also tell of garbled text."
	}
	return v
}

func (c *cause) repetitions() string {
	switch c.count {
	case 1:
		return ""
	case 2:
		return " This occurs twice."
	}
	return " This occurs " + count(c.count, "time") + "."
}

// find returns the first cause that passes a test, or nil.
func (j *Judge) find(test func(*cause) bool) *cause {
	for _, c := range j.causes {
		if test(c) {
			return c
		}
	}
	return nil
}

func isCaveat(c *cause) bool  { return c.Bearing() == finding.Caveat }
func isGarbled(c *cause) bool { return c.role == finding.Garbled && c.Severity > finding.Note }
func isUnread(c *cause) bool  { return c.Bearing() == finding.Unread }

func (j *Judge) hasOtherRefusal(told *cause) bool {
	return j.find(func(c *cause) bool {
		return c != told && c.role == finding.Refusal && c.Severity > finding.Note && c.Message != told.Message
	}) != nil
}

func (c *cause) verdict() Verdict {
	v := Verdict{Severity: c.Severity, Text: c.Sentence(), Advice: c.Advice, Findings: slices.Clone(c.indexes)}
	if c.Plain != nil {
		v.Advice = cmp.Or(c.Plain.Advice, v.Advice)
	}
	return v
}

// rootOf returns the loss or the fault that explains a symptom: one in its message, its request or the message before.
func (j *Judge) rootOf(symptom *cause) (root *cause) {
	if symptom.role != finding.Symptom || symptom.Message == finding.None {
		return nil
	}
	near := []int{symptom.Message, symptom.before[0], symptom.before[1]}
	for _, c := range j.causes {
		explains := c.Severity == finding.Error && (c.role == finding.Loss || c.role == finding.Fault)
		isNear := c.Message != finding.None && (slices.Contains(near, c.Message) || slices.Contains(near, c.latest))
		if explains && isNear && (root == nil || c.outranks(root)) {
			root = c
		}
	}
	return root
}

// noTrouble answers an input without warnings and errors. Its weightiest note may be nil.
func (j *Judge) noTrouble(note *cause, given Circumstances) Verdict {
	const partly = ", but not all of the input could be checked. "
	v := Verdict{Severity: finding.Note}
	var bearing finding.Bearing
	if note != nil {
		v, bearing = note.verdict(), note.Bearing()
	}
	all := &j.checked
	noFault := "No fault was found in " + all.list()
	switch suspicion := j.suspicion(note); {
	case given.Unfinished:
		return Verdict{Severity: finding.Note, Text: "The input is still being read. No fault was found so far."}
	case suspicion.Text != "":
		v = suspicion
		if j.find(isUnread) != nil || all.unread != "" || given.Unread != "" {
			v.Text += " Not all of the input could be checked."
		}
	case all.messages == 0:
		v.Text = english.Join(" ", "The input holds no message that could be checked.", v.Text)
	case bearing == finding.Unread:
		v.Text = noFault + partly + v.Text
	case all.overruled != "":
		text := noFault + ", but the input seems to be " + all.overruled + ", which is not checked under a chosen type."
		return Verdict{Severity: finding.Note, Text: text, Remedies: []finding.Remedy{finding.DropType}}
	case all.unread != "":
		return Verdict{Severity: finding.Note, Text: noFault + ", but " + all.unread + " cannot be checked."}
	case given.Unread != "":
		text := noFault + ", but other traffic could not be read: " + given.Unread + "."
		const advice = "If the trouble is not in the messages shown, it may be in that traffic."
		return Verdict{Severity: finding.Note, Text: text, Advice: advice}
	case bearing == finding.Doubt:
		v.Text = noFault + ". However, " + english.Clause(v.Text)
	case all.plainBER == all.messages:
		v = Verdict{Severity: finding.Note, Remedies: addSchema()}
		v.Text = "The input is well-formed BER, with " + count(all.plainBER, "value") +
			". Nothing more was checked, since the type is not known."
		j.addRemarks(&v)
	case all.plainBER > 0:
		v = Verdict{Severity: finding.Note, Remedies: addSchema()}
		v.Text = noFault + partly + "A value of no known type is only checked to be well formed."
	default:
		v = Verdict{Severity: finding.Note, Clear: true, Text: all.allClear(given.Charset)}
		j.addRemarks(&v)
	}
	return v
}

// suspicion tells of what breaks no rule, but is most likely why the user asks. Without such a thing it has no text.
func (j *Judge) suspicion(note *cause) Verdict {
	all := &j.checked
	v := Verdict{Severity: finding.Note}
	switch {
	case all.awaited != "":
		v.Text = "The " + all.awaited + " has no answer: the input ends before one comes."
		v.Advice = "If the program hung there, the server is slow or has stopped: try again, and tell its operator " +
			"if it hangs again. Otherwise copy the rest too."
	case all.endsWithoutHits:
		v.Text, v.Advice = "The search found no records, and the server reports no error.", finding.AdviceOnNoHits
		if all.hasHits {
			v.Text = "The last search found no records, and the server reports no error."
		}
	case note != nil && note.Bearing() == finding.Suspect:
		v = note.verdict()
		v.Text += note.repetitions()
	}
	return v
}

func (j *Judge) addRemarks(v *Verdict) {
	const maxRemarks = 2
	for _, c := range j.causes[:min(len(j.causes), maxRemarks)] {
		v.Text += " " + c.Sentence()
		v.Advice = cmp.Or(v.Advice, c.Advice)
		v.Findings = append(v.Findings, c.indexes[0])
	}
}

func addSchema() []finding.Remedy { return []finding.Remedy{finding.AddSchema} }
