package finding

// Faults of a MARC record's structure and of its character set.
var (
	MARCUnreadable = recordKinds.define("marc-unreadable", Error,
		"What should be a MARC record is not ISO 2709, MAB2 or MARCXML.",
		"Check the record syntax that the sender states, and that nothing removed the record's control characters.")
	MARCLength = recordKinds.define("marc-length", Error,
		"The lengths in the leader or the directory do not agree with the terminators. "+
			"The fields are read by their terminators.",
		"The sender has to compute lengths in bytes, after any change to the text. "+
			"Export as iso2709 to get a repaired record.")
	MARCLeader = recordKinds.define("marc-leader", Error,
		"The leader lacks a number that a reader needs, gives a wrong one, or holds bytes that are not ASCII. "+
			"A code that the format does not define is a warning or a note.",
		"Correct the leader at its source. Export as iso2709 to get a repaired record.")
	MARCDirectory = recordKinds.define("marc-directory", Error,
		"A directory entry is malformed, overlaps another, or points where no field starts.",
		"Tags were matched to fields by their order, so check them. Export as iso2709 to get a repaired record.")
	MARCTerminator = recordKinds.define("marc-terminator", Error,
		"The directory, a field or the record does not end with its terminator.",
		"Check that the record travels as binary data. Export as iso2709 to get a repaired record.")
	MARCField = recordKinds.define("marc-field", Error,
		"A field has a malformed or missing tag, indicator or subfield code, or text outside any subfield.",
		"Correct the field at its source: other readers take part of its text for indicators or codes, or drop it.")
	MARCControlField = recordKinds.define("marc-control-field", Warning,
		"Field 008 has the wrong length for its type of record, or field 001 is repeated.",
		"Correct the field at its source. Programs read 008 by position, so look for blanks that were lost or added.")
	RecordEmpty = recordKinds.define("record-empty", Warning,
		"A record has no bytes, or a leader and no fields.",
		"Ask for it in another record syntax or element set. If it stays empty, tell the server's operator: "+
			"it may have been deleted, or have failed to convert.")
	MARCExport = recordKinds.define("marc-export", Warning,
		"An export had to change a record, or to leave it out, so that other programs can read the file.",
		"Check these records after loading them.")
	MARCStrayBytes = recordKinds.define("marc-stray-bytes", Error,
		"Bytes before, inside or after a record belong to none of its fields. Exports leave them out.",
		"Check how the sender frames records and builds the directory.")
	MARCXML = recordKinds.define("marc-xml", Error,
		"A MARCXML record is not well formed, or has an element where none belongs.",
		"The sender has to escape & and < in text and close each element; an XML parser refuses the record otherwise.")
	XMLSyntax = recordKinds.define("xml-syntax", Error,
		"An XML record or file is not well formed. What can be read of it is shown.",
		"The sender has to correct the XML at that place; a program that uses an XML parser gets nothing from it.")
	XMLStrayText = recordKinds.define("xml-stray-text", Error,
		"Text stands before the XML declaration or around the outermost element. It is skipped.",
		"Remove it. If the server sent it, look there for a script that prints a warning or a blank line.")
	XMLNamespace = recordKinds.define("xml-namespace", Error,
		"A name in XML has a prefix that is bound to no namespace.",
		"Declare the prefix with an xmlns attribute. A record that is cut out of a larger document needs "+
			"the declarations of the elements that were around it.")
	XMLEncoding = recordKinds.define("xml-encoding", Error,
		"XML is not in the encoding that it declares, or declares one that parsers may not know.",
		"Make the declaration name the encoding that the bytes really have, or convert them to UTF-8.")
	NoHoldings = recordKinds.define("no-holdings", Note,
		"An OPAC record, in Z39.50's syntax or in OPACXML, has no holdings.",
		"The library may have no copy, or may put its copies in MARC fields such as 852. If neither, "+
			"ask whether the server is set up to send holdings.")
	MARCFlavour = recordKinds.define("marc-flavour", Warning,
		"The record's fields are those of another MARC format than its record syntax names.",
		"Read the record as the format that it really has, or ask the server for that syntax.")
	MARCCharset = recordKinds.define("marc-charset", Warning,
		"The record's bytes are in another character set than the record, its XML declaration or Init states. "+
			"The bytes are trusted, except over a set that --charset forces.",
		"Tell the client the real character set, or correct the declaration at its source. "+
			"--charset overrides the choice.")
	MARCCharsetGuessed = recordKinds.define("marc-charset-guessed", Note,
		"Nothing states the record's character set, so it was chosen by the statistics of the text; "+
			"or another set than the stated one fits nearly as well.",
		"If the text looks wrong, name the set with --charset.")
	MARCBadByte = recordKinds.define("marc-bad-byte", Error,
		`A byte has no meaning in the record's character set. It shows as \xNN.`,
		"Look for text that was pasted in from another character set, or cut inside a character. "+
			"--charset tries another set.")
	MARCControlCharacter = recordKinds.define("marc-control-character", Warning,
		`A field's text holds a control character. It shows as \xNN.`,
		"Remove it at its source: XML cannot hold it, so conversion to MARCXML fails or drops it.")
	MARCDoubleEncoding = recordKinds.define("marc-double-encoding", Warning,
		"Text that was already UTF-8 has been converted to UTF-8 again, so that ö shows as Ã¶.",
		"Remove the second conversion, in the server or in the load that filled it. "+
			"No setting of the client repairs this.")
	MARCWrongConversion = recordKinds.define("marc-wrong-conversion", Warning,
		"Text in MARC-8, a Cyrillic code page or GBK has been converted to UTF-8 as if it were ISO-8859-1, "+
			"so that é shows as âe; or ISO-8859-1 as if it were MARC-8, so that älv shows as l̃v.",
		"Convert again from the original record, with its real character set. "+
			"To repair a copy, convert it back to ISO-8859-1 first.")
	MARCHalfLigature = recordKinds.define("marc-half-ligature", Warning,
		"A ligature or double tilde over two letters mixes Unicode's two ways to write it, or lacks a half. "+
			"It shows with a stray arc or box, and searches may miss the word.",
		"Write U+0361 after the first letter and nothing after the second, or U+FE20 and U+FE21 after one each. "+
			"For the double tilde these are U+0360, U+FE22 and U+FE23.")
	MARCNonSortingMarks = recordKinds.define("marc-non-sorting-marks", Note,
		"Two control characters enclose words that filing skips, such as an article. They are valid.",
		"If they show as boxes or question marks, have the client hide them or remove them on import.")
	MARCLostCharacters = recordKinds.define("marc-lost-characters", Warning,
		"The text holds U+FFFD, which an earlier conversion put in place of bytes that it could not read; "+
			"or all its accents have become one and the same byte, or whole words question marks.",
		"Convert again from the original record, with its real character set.")
	MARCCharacterCodes = recordKinds.define("marc-character-codes", Warning,
		"The text holds a malformed character reference, such as &#x0E25%x;. "+
			"It is a note for a sound one, such as &ouml;, that the record's character set does not use.",
		"Catalogues show such codes as they stand. Have them replaced by their characters at the record's source.")
)
