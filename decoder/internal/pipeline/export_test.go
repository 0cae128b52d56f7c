package pipeline

import "testing"

// StartWorkersEarly makes even a fixture go through the workers, in batches of that many messages.
func StartWorkersEarly(t testing.TB, messages int) {
	usualInput, usualMessages := smallInput, batchMessages
	smallInput, batchMessages = 0, messages
	t.Cleanup(func() { smallInput, batchMessages = usualInput, usualMessages })
}
