package shell

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// An Address is what follows open or connect: [NAME=VALUE,]...[SCHEME:]HOST[:PORT][/DATABASE].
type Address struct {
	Host     string   // With its port. It is empty unless it is surely free of passwords.
	Database string   // As it was typed, or "".
	Options  []string // Each is NAME=VALUE.
	Private  []string // The parts of the text that may hold a password.
	IsHTTP   bool
	IsUnix   bool // Its database is not told apart from its path.
}

// ParseAddress reads an address.
func ParseAddress(text string) (a Address) {
	for {
		option, rest, found := strings.Cut(text, ",")
		name, _, isOption := strings.Cut(option, "=")
		if !found || !isOption || strings.ContainsAny(name, ":/.") {
			break
		}
		a.Options, text = append(a.Options, option), rest
		if IsCredential(name) {
			a.Private = append(a.Private, option)
		}
	}
	switch scheme, rest, _ := strings.Cut(text, ":"); scheme {
	case "unix":
		a.IsUnix = true
		return a
	case "http", "https":
		a.IsHTTP = true
		fallthrough
	case "tcp", "ssl":
		text = strings.TrimPrefix(rest, "//")
	}
	// Credentials may stand before the host. A password in the database may hold an @ too.
	_, path, _ := strings.Cut(text, "/")
	parameter := strings.IndexByte(path, '=')
	beforeParameters := text
	if parameter >= 0 {
		beforeParameters = text[:len(text)-len(path)+parameter]
	}
	hostAt := strings.LastIndexByte(beforeParameters, '@') + 1
	if hostAt > 1 {
		a.Private = append(a.Private, text[:hostAt-1])
	}
	text = text[hostAt:]
	host, database, _ := strings.Cut(text, "/")
	if isHost(host) {
		a.Host, a.Database = host, database
	} else if text != "" {
		a.Private = append(a.Private, text)
	}
	return a
}

// IsCredential reports whether the ZOOM option of that name may hold a password, as a user may after a slash.
func IsCredential(option string) bool {
	return option == "password" || option == "pass" || option == "user" || option == "proxyPassword"
}

// Conceal has the private parts of an address masked on the line that it stands on.
func (a *Address) Conceal(out reconstruct.Output, line int) {
	for _, text := range a.Private {
		out.Conceal(line, line, text)
	}
}

// isHost reports whether a text is a name or a number, perhaps with a port. "@" is YAZ's name for this machine.
func isHost(text string) bool {
	const maxLength = 260
	name := text
	if at := strings.LastIndexByte(text, ':'); at >= 0 && !strings.HasSuffix(text, "]") {
		name = text[:at]
		if !IsNumber(text[at+1:]) {
			return false
		}
	}
	const characters = "abcdefghijklmnopqrstuvwxyz0123456789.-_[]:"
	return len(text) <= maxLength && strings.Trim(strings.ToLower(name), characters) == ""
}

// SetDatabases sets the databases of a request, if they are known.
func (f *Fields) SetDatabases(names []string) {
	for _, name := range names {
		f.Append("databaseNames", jsonvalue.NewString(name))
	}
}

// NoConnection returns the finding on an attempt to connect that failed. The host may be unknown.
func NoConnection(host, why string) finding.Finding {
	if host == "" {
		host = "the server"
	}
	return finding.ServerUnreachable.New("no connection to %s could be made%s", host, why)
}
