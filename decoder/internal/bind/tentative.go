package bind

// BeTentative readies the Binder for a message that it reads out of turn, on behalf of another. Repairs depend on the
// credit that all earlier messages have left, so it gives up where it would try one.
func (b *Binder) BeTentative() { b.tentative, b.gaveUp, b.credit = true, false, 0 }

// GiveUp leaves the message to the other Binder if this one is tentative, and reports whether it is.
func (b *Binder) GiveUp() bool {
	b.gaveUp = b.tentative
	return b.gaveUp
}

// Outcome returns the credit that a tentative Binder has earned with the message, and whether its tree is of use.
func (b *Binder) Outcome() (credit int64, ok bool) { return b.credit, !b.gaveUp }

// AddCredit allows more repairs.
func (b *Binder) AddCredit(credit int64) { b.credit = min(b.credit+credit, maxCredit) }
