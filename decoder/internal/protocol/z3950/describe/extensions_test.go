package describe

import (
	"testing"

	"github.com/berlens/berlens/schema"
)

func TestAnExtensionIsOnlyItsBuiltinStructure(t *testing.T) {
	extensions := []*Extension{CharsetProposal, CharsetResponse, opacRecordType, oclcType}
	for _, row := range allSenses().byExtension {
		extensions = append(extensions, row.extension)
	}
	for _, e := range extensions {
		if !e.Is(e.Base()) {
			t.Errorf("%s leads to %s", e.origin, e.Base().Origin)
		}
		if e.Is(nil) || e.Is(&schema.Base{Origin: e.origin}) {
			t.Errorf("%s is taken for another structure", e.origin)
		}
	}
}
