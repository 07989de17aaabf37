package api

import (
	"encoding/json"
	"os"
	"testing"
)

// A page keeps an answer, so the next release must give the same.
func TestAQuestionIsAnsweredAsInTheFrozenSampleAndOnlyByItsOwnServer(t *testing.T) {
	sample, err := os.ReadFile("testdata/recognise-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	answer, _ := json.Marshal(recognitionBy("the owner's token", "QUESTION"))
	if string(answer)+"\n" != string(sample) {
		t.Errorf("got %s, want %s", answer, sample)
	}
	if recognitionBy("another's", "QUESTION") == recognitionBy("the owner's token", "QUESTION") {
		t.Error("another server gives the same answer")
	}
	if first := recognitionBy("a token", ""); recognitionBy("a token", "") == first {
		t.Error("two pages are given the same question")
	}
}
