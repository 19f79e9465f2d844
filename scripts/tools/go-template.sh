# Go's own text/template with Sprig. It reads { data, templates } and prints each result, or null for an error.
command -v go >/dev/null || debian golang-go
cat >main.go <<'GO'
package main

import (
	"encoding/json"
	"os"
	"strings"
	"text/template"

	"github.com/Masterminds/sprig/v3"
)

func render(text string, written []byte) *string {
	var data any
	var output strings.Builder
	parsed, err := template.New("main").Funcs(sprig.TxtFuncMap()).Parse(text)
	if err != nil || json.Unmarshal(written, &data) != nil || parsed.Execute(&output, data) != nil {
		return nil
	}
	result := output.String()
	return &result
}

func main() {
	var input struct {
		Data      json.RawMessage
		Templates []string
	}
	if err := json.NewDecoder(os.Stdin).Decode(&input); err != nil {
		panic(err)
	}
	results := []*string{}
	for _, text := range input.Templates {
		results = append(results, render(text, input.Data))
	}
	json.NewEncoder(os.Stdout).Encode(results)
}
GO
go mod init render
go get github.com/Masterminds/sprig/v3@v3.3.0
# Optimising would take longer than all its runs.
go build -gcflags='all=-N -l' -o render .
