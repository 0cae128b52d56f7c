package decoder

import (
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/card"
	"github.com/berlens/berlens/decoder/internal/protocol/ill"
	"github.com/berlens/berlens/decoder/internal/protocol/kerberos"
	"github.com/berlens/berlens/decoder/internal/protocol/ldap"
	"github.com/berlens/berlens/decoder/internal/protocol/pkix"
	"github.com/berlens/berlens/decoder/internal/protocol/snmp"
	"github.com/berlens/berlens/decoder/internal/protocol/sru"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950"
)

// protocols is the one place that names them. CONTRIBUTING.md says how to add one.
var protocols = protocol.NewSet(
	[]protocol.Protocol{z3950.Protocol{}, sru.Protocol{}, ldap.Protocol{}, snmp.Protocol{}, pkix.Protocol{},
		kerberos.Protocol{}, ill.Protocol{}, card.Protocol{}},
)

// Protocols returns the names that [Options.Protocols] takes.
func Protocols() []string { return protocols.Names() }
