package replay

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// What yaz-client proposes unless it is told otherwise.
const (
	defaultVersion = 3
	defaultSize    = 64 << 20 // Of messages and of records.
)

func (r *request) init() {
	if isDamaged(&r.Tree) {
		r.note("The Init is damaged; this is what could be read of it.")
	}
	proposal := r.Find(describe.CharsetProposal.Base())
	r.leaveOutAllBut(r.root, "referenceId", "protocolVersion", "options", "preferredMessageSize",
		"exceptionalRecordSize", "idAuthentication",
		"implementationId", "implementationName", "implementationVersion", "otherInfo")
	for item := range r.root.Child("otherInfo").Items() {
		information := item.Child("information")
		if !proposal.Exists() || information.Payload() != proposal {
			r.leaveOut(information)
		}
	}
	if name := r.root.Child("implementationName"); textOf(name) != "YAZ" {
		r.leaveOut(name)
	}
	r.noteSizes()
	r.add("zversion", strconv.Itoa(cmp.Or(describe.Version(r.root), defaultVersion)))
	negotiates := r.setNegotiation(proposal)
	r.setOptions(negotiates)
	r.setAuthentication(r.root.Child("idAuthentication"))
	r.setReference()
	r.connect()
}

func (r *request) proposeDefaults() {
	for _, setting := range [...]string{"zversion", "options", "negcharset", "lang", "authentication", "refid"} {
		r.add(setting, defaults[setting])
	}
}

func (r *request) connect() {
	switch {
	case r.open:
		r.add("init", "")
	case isNumericAddress(r.server):
		r.add("open", "tcp:"+r.server)
	default:
		if r.server == "" {
			r.note("The input names no server: put its address in the next line.")
		} else {
			r.note("The input names the server " + r.server + ": put its address in the next line.")
		}
		r.add("open", "tcp:localhost:210")
	}
	r.open = true
	r.sets = sets{}
}

// isNumericAddress reports whether text has only the characters of an IP address and a port.
func isNumericAddress(text string) bool {
	return text != "" && strings.Trim(text, "0123456789abcdef.:[]") == ""
}

// noteSizes tells how to propose the client's sizes, for which yaz-client has a flag but no command.
func (r *request) noteSizes() {
	const maxKilobytes = math.MaxInt32 / 1024
	message := r.root.Child("preferredMessageSize").IntOr(defaultSize)
	record := r.root.Child("exceptionalRecordSize").IntOr(defaultSize)
	if message == defaultSize && record == defaultSize {
		return
	}
	sizes := "messages of " + english.Count(message, "byte") + " and records of " + english.Count(record, "byte")
	kilobytes := min(max(message/1024, 1), maxKilobytes)
	flag := "-k " + strconv.FormatInt(kilobytes, 10)
	r.note("The client proposed " + sizes + ". For about the same, start yaz-client with " + flag + ".")
}

// optionSpellings holds the options that YAZ does not spell as the standard does.
var optionSpellings = map[string]string{
	"level-1Segmentation": "level_1Segmentation",
	"level-2Segmentation": "level_2Segmentation",
	"duplicateDetection":  "duplicationDetection",
}

func (r *request) setOptions(negotiates bool) {
	const negotiationModel = 17 // The number of the option's bit.
	options := r.root.Child("options")
	if r.takesDefault("options", options) {
		return
	}
	var names []string
	unknown := false
	for bit := range options.BitCount() {
		if !options.Bit(bit) || bit == negotiationModel {
			continue
		}
		name := options.Base().NameOf(int64(bit))
		if name == "" {
			unknown = true
		} else {
			names = append(names, cmp.Or(optionSpellings[name], name))
		}
	}
	if negotiates && !options.Bit(negotiationModel) {
		r.note("yaz-client adds the option negotiationModel, which the client did not set.")
	}
	if negotiates || options.Bit(negotiationModel) {
		names = append(names, "negotiationModel")
	}
	if unknown {
		r.note("Left out: the options that have no name")
	}
	if names == nil {
		r.note("The client asked for no option, but yaz-client needs one.")
		names = []string{"search"}
	}
	r.add("options", strings.Join(names, " "))
}

// setNegotiation reports whether yaz-client will propose a character set or a language.
func (r *request) setNegotiation(proposal tree.Node) bool {
	const maxCharsetsLength, maxLanguagesLength = 29, 200
	charsets := r.commaList(proposal.Child("proposedCharSets"), maxCharsetsLength, describe.CharsetName)
	languages := r.commaList(proposal.Child("proposedlanguages"), maxLanguagesLength, textOf)
	negotiates := charsets != "" || languages != ""
	convertRecords := "1"
	if negotiates && !proposal.Child("recordsInSelectedCharSets").IsTrue() {
		convertRecords = "0"
	}
	if negotiates {
		r.add("displaycharset", "none") // Otherwise yaz-client converts terms that are already in the set agreed.
	}
	r.add("negcharset", cmp.Or(charsets, "none")+" "+convertRecords)
	r.add("lang", languages)
	return negotiates
}

// commaList joins the names of a list's items into one argument, and leaves out those that it cannot hold.
func (r *request) commaList(list tree.Node, maxLength int, nameOf func(tree.Node) string) string {
	joined := ""
	for item := range list.Items() {
		name := nameOf(item)
		longer := english.Join(",", joined, name)
		canSpell := isWord(name, maxLength) && !strings.Contains(name, ",")
		isKeyword := longer == "none" || longer == "-"
		if canSpell && !isKeyword && len(longer) <= maxLength {
			joined = longer
		} else {
			r.leaveOut(item)
		}
	}
	return joined
}

func (r *request) close() {
	if !r.open {
		return
	}
	if reason := r.root.Child("closeReason"); reason.Named() != "finished" {
		r.leaveOut(reason)
	}
	r.leaveOutAllBut(r.root, "closeReason")
	r.add("close", "")
	r.open = r.obstacle != "" // A Close that is not replayed leaves the connection open.
}
