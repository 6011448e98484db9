package source

import "testing"

func TestFaultsOfManyFilesStayBounded(t *testing.T) {
	var all Faults
	ofOneFile := make(Faults, maxFaults-1)
	for range 3 {
		all.Add(Place{}, "", ofOneFile)
	}
	if len(all) != maxFaults {
		t.Errorf("kept %d faults, want %d", len(all), maxFaults)
	}
}
