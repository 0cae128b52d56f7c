package finding

// Faults of pasted text, and text that holds no bytes.
var (
	InputEmpty = inputKinds.define("input-empty", Error,
		"The input is empty, or holds only white space.",
		"Paste hex, Base64 or a dump, or open a capture, a BER file or a MARC file.")
	InputUnreadable = inputKinds.define("input-unreadable", Error,
		"The text holds no bytes in any form that is known.",
		"Paste hex, Base64, a dump, or an array or string of bytes; --input hex or --input base64 names the form.")
	InputOddDigits = inputKinds.define("input-odd-digits", Error,
		"A run of hex digits has an odd length, or Base64 has one character too many, so part of a byte is missing.",
		"Copy the text again: a character was lost or added, and the bytes after it may be shifted.")
	InputBadCharacter = inputKinds.define("input-bad-character", Error,
		"A character or word among the data does not belong to its form, such as the letter O in hex.",
		"Correct it, or put # before it if it is a comment.")
	InputBadNumber = inputKinds.define("input-bad-number", Error,
		"An element of an array is not a number from -128 to 255.",
		"Correct the element: each must be one byte.")
	InputBadEscape = inputKinds.define("input-bad-escape", Error,
		"A string literal has an escape or a character that stands for no single byte.",
		"Print the bytes as hex; a text string may have changed them.")
	InputGap = inputKinds.define("input-gap", Error,
		"The offsets of a dump do not follow on: a line is missing, repeated or cut short.",
		"Copy the whole dump again.")
	InputElided = inputKinds.define("input-elided", Error,
		"The text says that bytes were left out, with an ellipsis or a count.",
		"Print the bytes again without shortening them.")
	InputAmbiguous = inputKinds.define("input-ambiguous", Warning,
		"The text can be read in two ways, and the bytes do not settle which is meant.",
		"Check the result, or paste the bytes alone as plain hex.")
	InputPassedOver = inputKinds.define("input-passed-over", Note,
		"Part of the text holds bytes that were not read, such as a second connection or a second form.",
		"Paste that part on its own to see it.")
	InputAPDULog = inputKinds.define("input-apdu-log", Error,
		"The text is a YAZ APDU log, which shows decoded fields and not the bytes. This is a note if it can be read.",
		"Copy whole messages, each from a line such as \"searchRequest {\" on. "+
			"Only a capture shows times, and faults in the bytes themselves.")
	InputValueUntold = inputKinds.define("input-value-untold", Note,
		"A log does not tell all of a message: a value is shortened, or the text starts or ends inside it.",
		"Copy the whole log as a file, not through a mail program; for long records, capture the traffic.")
	InputLinesSkipped = inputKinds.define("input-lines-skipped", Note,
		"Some lines of a log or a transcript were not understood.",
		"Look at those lines yourself; they may be other output, or the words of a mail.")
	InputReflowed = inputKinds.define("input-reflowed", Note,
		"A record's lines were wrapped or its blanks squeezed on the way, as mail and web pages do.",
		"To check the record exactly, open its file, or a copy that was sent as an attachment.")
	InputGarbled = inputKinds.define("input-garbled", Warning,
		"The text is garbled: it was written in one character set, and read in another.",
		"Set the program that showed it to the first of the two sets. If it came from a record, open that record: "+
			"berlens then tells whether the record or the program is at fault.")
	InputDecoded = inputKinds.define("input-decoded", Error,
		"The text is another tool's decoded view: a yaz-client transcript, tshark or tcpdump output without hex, "+
			"MARC as a catalogue displays it, or openssl asn1parse.",
		"Open the file or capture that the text was made from.")
)
