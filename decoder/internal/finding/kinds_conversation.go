package finding

// What goes wrong between messages that are each well formed.
var (
	Diagnostic = conversationKinds.define("diagnostic", Warning,
		"The server sent a diagnostic. "+
			"The finding gives it in words, and points to the part of the request that caused it.",
		"Follow the advice for the condition, which each finding carries.")
	InitRefused = conversationKinds.define("init-refused", Warning,
		"The server answered Init with result false.",
		"Check the user name and password, and ask the operator whether your address is allowed.")
	Failed = conversationKinds.define("failed", Warning,
		"A response says that the operation failed, and has no diagnostic that says why.",
		"Ask the server's operator for the log of that moment.")
	SNMPError = conversationKinds.define("snmp-error", Warning,
		"An SNMP response has an error status, or a report refuses a request. "+
			"For an object that the agent lacks in version 2c or 3, and for a clock that is off, it is a note.",
		"Follow the advice in the finding, and look in the agent's log.")
	ClientError = conversationKinds.define("client-error", Warning,
		"A text tells of a failure that the client found itself, such as a failed connection or a timeout. "+
			"ZOOM numbers these from 10000.",
		"Follow the advice for the error, which each finding carries.")
	ClosedAbnormally = conversationKinds.define("closed-abnormally", Warning,
		"A Close gives a reason other than finished.",
		"Look at the message before the Close, and ask the server's operator for the log of that moment.")
	NoResponse = conversationKinds.define("no-response", Warning,
		"The connection or the capture ends before a request is answered.",
		"Raise the client's timeout, try a narrower request, and look in the server's log for a crash.")
	BeforeInit = conversationKinds.define("before-init", Error,
		"A request is sent before Init, after a refused Init, or after Close. "+
			"It is reported for the first such request.",
		"Send Init first and wait for its acceptance, also after every reconnection.")
	InitRepeated = conversationKinds.define("init-repeated", Warning,
		"Init is sent on a connection on which one was already accepted.",
		"Send Close first, or open a new connection. Many servers drop a connection at a second Init.")
	NoCommonVersion = conversationKinds.define("no-common-version", Error,
		"The server accepts Init, although it names none of the protocol versions that the client offers.",
		"Have both sides set the bits for versions 1 and 2, and that for version 3 if they support it.")
	InitTerms = conversationKinds.define("init-terms", Note,
		"An Init lacks the bit for version 1 or 2, or its message size is greater than its record size.",
		"Few peers mind. Correct it if one refuses Init.")
	GrantedUnasked = conversationKinds.define("granted-unasked", Note,
		"The server grants an operation that the client did not ask for, which does not put it in effect.",
		"Nothing needs doing unless the client wants the operation: then it must ask for it in Init.")
	WrongSide = conversationKinds.define("wrong-side", Error,
		"The server sends what only a client may, or the client what only a server may.",
		"Check that the peer does not echo what it is sent, and which of the two is meant to listen.")
	OptionNotNegotiated = conversationKinds.define("option-not-negotiated", Error,
		"A service is used that Init did not agree on. For named result sets and overlapping requests, "+
			"which many servers allow anyway, it is a warning or a note.",
		"Ask for the option in Init, and use it only if the response grants it.")
	Version3Only = conversationKinds.define("version-3-only", Error,
		"A feature of version 3 is used although Init agreed on version 2. "+
			"For Close and for added information, which are commonly ignored, it is a warning.",
		"Offer version 3 in Init, or leave the feature out for this server.")
	ReferenceID = conversationKinds.define("reference-id", Error,
		"A response does not repeat the reference id of its request, or concurrent operations share one.",
		"The server must echo the id unchanged. Until it does, send one request at a time and do not match by id.")
	UnaskedResponse = conversationKinds.define("unasked-response", Error,
		"A response comes although no request of its kind is waiting.",
		"Look at the request before it: the peer answered twice, or with the wrong kind of message.")
	ResultSetUnknown = conversationKinds.define("result-set-unknown", Warning,
		"A request names a result set that no search on this connection made, or that was deleted.",
		"Use the name from the search, on the same connection: result sets end with their connection.")
	PresentOutOfRange = conversationKinds.define("present-out-of-range", Warning,
		"A Present asks for records outside the result set.",
		"Count from 1, and ask for no more than the hits that remain.")
	PresentShort = conversationKinds.define("present-short", Warning,
		"A Present is answered with fewer records than it asked for.",
		"Ask again from nextResultSetPosition until all have come.")
	RecordCount = conversationKinds.define("record-count", Error,
		"A response holds another number of records or scan entries than it claims, "+
			"or more than were asked for or found.",
		"Count the records rather than trusting the number, and report it to the server's vendor.")
	NegativeCount = conversationKinds.define("negative-count", Error,
		"A number of hits, records, terms or segments is negative. For a size, or in a failed search, it is a note.",
		"Treat the number as unknown, and report it to the vendor of the software that sent it.")
	SetBounds = conversationKinds.define("set-bounds", Note,
		"The largeSetLowerBound of a Search is not greater than its smallSetUpperBound. "+
			"yaz-client sends that after ssub without lslb.",
		"Raise largeSetLowerBound, or the server must guess whether records are wanted with the hits.")
	Piggyback = conversationKinds.define("piggyback", Error,
		"A Search response holds more records than the bounds of its request allow. "+
			"If it holds fewer than they call for, it is a warning or a note.",
		"Ask for no records in the Search, and fetch them with Present.")
	SegmentCount = conversationKinds.define("segment-count", Error,
		"A Present is answered in more segments than its maxSegmentCount allows.",
		"Ask for fewer records at a time, and report it to the server's vendor.")
	RecordSyntax = conversationKinds.define("record-syntax", Warning,
		"Records come in a syntax that the request neither prefers nor lists, and that is no subtype of one.",
		"Read each record by the syntax that it carries, or ask for one that the server offers.")
	MessageSize = conversationKinds.define("message-size", Error,
		"The records of a response are larger than Init agreed, or than its Present allows.",
		"Offer larger sizes in Init, or ask for fewer records at a time.")
	FragmentOrder = conversationKinds.define("fragment-order", Error,
		"The fragments of a record do not run from a starting to a final one.",
		"Turn level-2 segmentation off in Init, and offer a larger message size.")
	TermCharset = conversationKinds.define("term-charset", Warning,
		"A search for a term beyond ASCII finds nothing, and Init agreed on no character set.",
		"Negotiate a character set, or send the term in the one that the server expects: often MARC-8 or ISO 8859-1.")
	CharsetIgnored = conversationKinds.define("charset-ignored", Warning,
		"The server selects none of the character sets that Init proposes. "+
			"It is a note until a record beyond ASCII comes in another set.",
		"Have the client convert records from the set that they are in, and ask the operator which set terms need.")
	ISBNHyphens = conversationKinds.define("isbn-hyphens", Warning,
		"A search for an ISBN with hyphens or spaces finds nothing.",
		"Search for its digits alone.")
	EmptyPassword = conversationKinds.define("empty-password", Warning,
		"An LDAP bind has a name but no password. A server may accept it as anonymous, whoever is named.",
		"Make the client refuse an empty password, and not take such a bind for a login.")
	KerberosError = conversationKinds.define("kerberos-error", Warning,
		"A KDC or a service answers with a Kerberos error, or SPNEGO rejects. "+
			"The steps of a healthy exchange, such as PREAUTH_REQUIRED, are not reported.",
		"Look in the log of the KDC or the service, and run the client with KRB5_TRACE=/dev/stderr.")
	KerberosHeader = conversationKinds.define("kerberos-header", Error,
		"A Kerberos message has a version other than 5, or a msg-type that is not that of its tag.",
		"Correct the program that made the message.")
	KerberosWeakCipher = conversationKinds.define("kerberos-weak-cipher", Note,
		"A Kerberos ticket or message is encrypted with DES, triple DES or RC4.",
		"Allow AES for the account, and reset its password so that it has AES keys.")
	KerberosNotUsed = conversationKinds.define("kerberos-not-used", Note,
		"A client starts SPNEGO with NTLM, often because it got no ticket for the service.",
		"Use the host's full name, and check that its service principal (SPN) is registered "+
			"and the KDC can be reached.")
	CleartextCredentials = conversationKinds.define("cleartext-credentials", Note,
		"A password, ticket or card number is sent unencrypted.",
		"Use --redact before you share the output, and do not share the capture itself.")
)

// AdviceOnNoHits is for a search that finds nothing, where nothing shows why.
const AdviceOnNoHits = "Check the spelling and the database. Then try one common word in Title or Any: " +
	"if that finds nothing either, ask the server's operator which indexes it has."
