package api

import (
	"cmp"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
)

// A tunnel's name can pass to somebody else while a page is still trying it. So a remote page is given a question
// and its answer, and on a later connection says nothing until it has heard that answer again.

type recognition struct {
	Type     string `json:"type"`
	Question string `json:"question"`
	Answer   string `json:"answer"`
}

// recognitionBy answers a question, or with "" a new one. The answers last as long as the owner's token.
func recognitionBy(ownerToken, question string) recognition {
	question = cmp.Or(fmt.Sprintf("%.64s", question), rand.Text())
	mac := hmac.New(sha256.New, []byte(ownerToken))
	mac.Write([]byte("recognise " + question))
	return recognition{"recognise", question, fmt.Sprintf("%.16x", mac.Sum(nil))}
}
