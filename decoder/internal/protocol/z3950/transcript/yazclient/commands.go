package yazclient

import (
	"cmp"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// commandNames is in yaz-client's order: a word means the first command that starts with it.
const commandNames = "open quit find facets delete base show setscan scan scanstep scanpos scansize sort sort+ " +
	"authentication lslb ssub mspn status setnames cancel cancel_find format schema elements close querytype refid " +
	"itemorder update update0 xmles packagename proxy charset negcharset displaycharset marccharset querycharset " +
	"lang source . ! set_apdufile set_berfile set_marcdump set_cclfile set_cqlfile set_auto_reconnect set_auto_wait " +
	"set_otherinfo sleep register_oid push_command register_tab cclparse list_all clear_otherinfo wait_response " +
	"explain options zversion help init sru url exit attributeset ? adm-reindex adm-truncate adm-create " +
	"adm-drop adm-import adm-refresh adm-commit adm-shutdown adm-startup"

type command struct {
	name, argument string
	line           int
}

// settings holds what commands were seen to set. An empty one is unknown, since .yazclientrc may set anything.
type settings struct {
	credentials *jsonvalue.Value
	databases   []string
	syntaxes    []string // In dotted form.

	elements, schema, queryType, referenceID string
	smallSet, largeSet, mediumSet            string
	scanSize, scanStep, scanPosition         string

	usesHTTP      bool // Even for an address without http://.
	convertsTerms bool // To another character set than the terminal's.
}

// forget keeps only what yaz-client's output would have told a change of.
func (s *settings) forget() {
	*s = settings{credentials: s.credentials, convertsTerms: s.convertsTerms}
}

func fullName(word string) string {
	for name := range strings.SplitSeq(commandNames, " ") {
		if strings.HasPrefix(name, word) {
			return name
		}
	}
	return ""
}

// command takes what was typed after a prompt.
func (r *reader) command(text string) bool {
	word, argument := shell.Word(strings.ReplaceAll(text, "\u00a0", " "))
	name := r.lastCommand
	if word != "" {
		name = fullName(word)
	}
	r.lastCommand, r.typed = name, command{name, argument, r.line}
	if word == "" { // At the end of a text, or where a blank line was pasted, nothing was run.
		return true
	}
	if setting := r.settings.plain(name); setting != nil {
		*setting = argument
	}
	switch name {
	case "open":
		r.open(argument)
	case "source", ".":
		r.settings, r.session.resultSet = settings{}, ""
	case "setnames":
		r.session.resultSet, r.session.setNumber = "", 0
	default:
		r.settings.change(name, argument)
	}
	return name != ""
}

// plain returns the setting that is the argument of a command as it stands, or nil.
func (s *settings) plain(command string) *string {
	switch command {
	case "elements":
		return &s.elements
	case "schema":
		return &s.schema
	case "refid":
		return &s.referenceID
	case "ssub":
		return &s.smallSet
	case "lslb":
		return &s.largeSet
	case "mspn":
		return &s.mediumSet
	case "scansize":
		return &s.scanSize
	case "scanstep":
		return &s.scanStep
	case "scanpos":
		return &s.scanPosition
	}
	return nil
}

func (s *settings) change(command, argument string) {
	switch command {
	case "authentication":
		s.setCredentials(shell.Arguments(argument, `"`))
	case "base":
		s.setDatabases(argument)
	case "format":
		s.setSyntaxes(argument)
	case "querytype":
		if slices.Contains(strings.Fields("prefix rpn ccl ccl2rpn cclrpn cql cql2rpn cqlrpn"), argument) {
			s.queryType = argument
		}
	case "querycharset":
		s.convertsTerms = !isUTF8(argument)
	case "sru":
		s.usesHTTP = argument != "" && !strings.HasPrefix(argument, "soap")
	}
}

func isUTF8(charset string) bool {
	return strings.EqualFold(charset, "UTF-8") || strings.EqualFold(charset, "UTF8")
}

func (s *settings) setDatabases(argument string) {
	if argument != "" {
		s.databases = shell.Arguments(argument, "")
	}
	for i, name := range s.databases {
		s.databases[i] = strings.ReplaceAll(name, "+", " ")
	}
}

// setSyntaxes forgets the syntaxes if it does not know one, since yaz-client may.
func (s *settings) setSyntaxes(argument string) {
	if argument == "" {
		return
	}
	s.syntaxes = nil
	for _, name := range shell.Arguments(argument, "") {
		s.syntaxes = append(s.syntaxes, shell.OID(name, "record-syntax"))
	}
	if slices.Contains(s.syntaxes, "") {
		s.syntaxes = nil
	}
}

// setCredentials takes the arguments of auth: user/password; user and password; or user, group and password.
func (s *settings) setCredentials(words []string) {
	var idPass shell.Fields
	switch len(words) {
	case 1:
		s.credentials = new(jsonvalue.NewString(words[0]).In("open"))
		if words[0] == "-" {
			s.credentials = new(jsonvalue.Value{}.In("anonymous"))
		}
		return
	case 2:
		for i, name := range [...]string{"userId", "password"} {
			if words[i] != "-" {
				idPass.SetText(name, words[i])
			}
		}
	case 3:
		idPass.SetText("userId", words[0])
		idPass.SetText("groupId", words[1])
		idPass.SetText("password", words[2])
	default:
		s.credentials = nil
		return
	}
	s.credentials = new(idPass.Value().In("idPass"))
}

// echoedCredentials takes the rest of "Authentication set to Open (U/P)" or "… User (U), Group (G), Pass (P)".
func (r *reader) echoedCredentials(text string) {
	r.out.Conceal(r.line, r.line, text)
	text = strings.TrimSuffix(text, ")")
	var words []string
	if open, isOpen := strings.CutPrefix(text, "Open ("); isOpen {
		words = []string{open}
	} else if text == "Anonymous" {
		words = []string{"-"}
	} else if names, password, found := strings.Cut(text, "), Pass ("); found {
		words = append(strings.SplitN(strings.TrimPrefix(names, "User ("), "), Group (", 2), password)
	}
	r.settings.setCredentials(words)
}

func (r *reader) open(text string) {
	r.disconnect(wire.Unknown)
	address := shell.ParseAddress(text)
	address.Conceal(r.out, r.line)
	r.connection.Server = address.Host
	r.session.isSRU = address.IsHTTP || r.settings.usesHTTP
	r.settings.databases = nil
	if address.Host != "" { // Without a database, open undoes an earlier base.
		r.settings.setDatabases(cmp.Or(address.Database, "Default"))
	}
	if r.session.isSRU {
		r.settings.queryType = "cql"
	}
}

// start takes the arguments with which the program is started.
func (r *reader) start(arguments string) {
	r.open("")
	r.settings, r.session, r.lastCommand = settings{}, session{}, ""
	words := shell.Arguments(arguments, `"'`)
	for ; len(words) > 0; words = words[1:] {
		word := words[0]
		switch {
		case word == "" || strings.ContainsAny(word[:1], "<>|#") || word == "2>&1":
			return
		case word[0] != '-':
			r.open(word)
			r.typed = command{name: "open", line: r.line}
			return
		case len(word) == 2 && strings.Contains("kcCqabmvputdf", word[1:]) && len(words) > 1:
			words = words[1:]
			if word == "-u" {
				r.out.Conceal(r.line, r.line, words[0])
				r.settings.setCredentials(shell.Arguments(words[0], `"`))
			}
			if word == "-f" { // Its commands may open anything.
				return
			}
		}
	}
}
