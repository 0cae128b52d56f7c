package pipeline

import "github.com/berlens/berlens/decoder/internal/source"

// adoptSetting gives a message that was packed alone what the messages before it would have.
func (m *Message) adoptSetting(setting *source.Setting) {
	m.Context = &Context{Secrets: m.Context.Secrets}
	m.Context.Charsets.Text, m.Context.Charsets.Records = setting.Text, setting.Records
	m.Evidence = setting.Evidence
}

// Inherited returns what a message takes from those before it, or nil if that is nothing.
func (m *Message) Inherited() *source.Setting {
	setting := source.Setting{Text: m.Context.Charsets.Text, Records: m.Context.Charsets.Records, Evidence: m.Evidence}
	if setting == (source.Setting{}) {
		return nil
	}
	return &setting
}

// restore gives a message from a pack the result that it had in its input, unless the settings have changed it.
func (d *decoding) restore(original *source.Original) {
	b, m := d.builder, &d.message
	delivered := d.withinLimit(b.findings)
	if source.Fingerprint(m.Summary, delivered) == original.Replaces {
		m.Name, m.Summary = original.Name, original.Summary
		b.findings = append(b.findings[:0], original.Findings...)
	}
}
