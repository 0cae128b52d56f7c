package finding

import "strings"

const adviceOnLimit = "Open a smaller part of the input, or use the command, whose limits can be raised."

// pageAdvice pairs the words from which on advice speaks of the command with what the page says in their place.
var pageAdvice = [...][2]string{
	{"Use --redact", "Hide secrets before you share anything, and do not share the capture itself."},
	{" --charset overrides", ""},
	{"name the set with --charset", "choose another character set."},
	{" --charset tries another set", " You can also try another character set."},
	{"Leave out --charset", "Take back your choice of character set."},
	{"Use --type PDU", "Choose the type PDU to read it as one all the same."},
	{", as in --type", "."},
	{"Leave out --type", "Take back your choice of type, or check that it is the right one."},
	{"Use --protocols all", "Choose all protocols."},
	{"set the option protocols to all", "choose all protocols."},
	{"Raise the limit with --limit", adviceOnLimit},
	{"If the input is sound, raise the limit", adviceOnLimit},
	{"Raise the limits nodes", adviceOnLimit},
	{"--input binary reads", "You can have it read as BER all the same."},
	{"--input hex or --input base64 reads", "You can have it read all the same."},
	{"; --input hex or --input base64 names", "."},
	{"Name the form with --input", "Choose the form of the input, or paste the bytes alone as plain hex."},
	{"give the records' ASN.1 with --schema", "add the records' ASN.1 module, and choose their type."},
	{"Give it with --schema", "Add it as a module, and open the data as the input."},
	{" berlens encode says more", ""},
	{"An export as iso2709 divides it;", "Saving it as ISO 2709 divides the field; MARCXML keeps it whole."},
	{"An export as iso2709 divides it into", "Saving it as ISO 2709 divides it into several records."},
	{"Export as iso2709", "Save as ISO 2709 to get a repaired record."},
}

// ForPage returns advice for a reader who has buttons, and no command line.
func ForPage(advice string) string {
	for i := range pageAdvice {
		if at := strings.LastIndex(advice, pageAdvice[i][0]); at >= 0 {
			return advice[:at] + pageAdvice[i][1]
		}
	}
	return advice
}
