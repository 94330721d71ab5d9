// Notices prints the licences of all that is linked into a program.
//
// Usage: go run ./scripts/internal/notices GOOS/GOARCH [BUILD FLAGS] PACKAGE
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	standardLibrary = "Go's standard library"
	freetype        = "github.com/golang/freetype"
	// The FreeType License asks for this credit.
	freetypeCredit = "This software is based in part on the work of the FreeType Team (www.freetype.org),\n" +
		"and uses it under the FreeType License.\n"
)

// noticeName matches the files that hold terms. The GPL beside FreeType's own licence is an offer that we do not take.
var noticeName = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying|copyright|notice|patents|ofl|ftl)([-_.].*)?$`)

// linkedPackage is a record of "go list".
type linkedPackage struct {
	ImportPath, Dir, Root string
	EmbedFiles            []string
	Module                *struct {
		Path, Version string
		Main          bool
	}
}

// component is a module, or the standard library.
type component struct {
	version, root string
	// folders may hold the terms of what is linked.
	folders map[string]bool
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 || !strings.Contains(os.Args[1], "/") {
		log.Fatal("usage: notices GOOS/GOARCH [BUILD FLAGS] PACKAGE")
	}
	packages, err := listPackages(os.Args[1], os.Args[2:])
	if err != nil {
		log.Fatal(err)
	}
	text, err := notices(componentsOf(packages))
	if err != nil {
		log.Fatal(err)
	}
	if _, err := os.Stdout.WriteString(text); err != nil {
		log.Fatal(err)
	}
}

func listPackages(platform string, arguments []string) ([]linkedPackage, error) {
	system, processor, _ := strings.Cut(platform, "/")
	list := exec.Command("go", append([]string{"list", "-deps", "-pgo=off", "-json=ImportPath,Dir,Root,EmbedFiles,Module"}, arguments...)...)
	list.Env = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=0")
	list.Stderr = os.Stderr
	output, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	var packages []linkedPackage
	for records := json.NewDecoder(bytes.NewReader(output)); records.More(); {
		var next linkedPackage
		if err := records.Decode(&next); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		packages = append(packages, next)
	}
	return packages, nil
}

// componentsOf groups the packages by name, apart from our own.
func componentsOf(packages []linkedPackage) map[string]*component {
	components := map[string]*component{}
	for _, p := range packages {
		name, version, root := standardLibrary, "", p.Root
		if p.Module != nil {
			if p.Module.Main {
				continue
			}
			name, version = p.Module.Path, p.Module.Version
			root = strings.TrimSuffix(p.Dir, filepath.FromSlash(strings.TrimPrefix(p.ImportPath, name)))
		}
		if components[name] == nil {
			components[name] = &component{version, root, map[string]bool{root: true}}
		}
		components[name].add(p.Dir)
		for _, file := range p.EmbedFiles {
			components[name].add(filepath.Dir(filepath.Join(p.Dir, file)))
		}
	}
	return components
}

// add takes in a folder and those above it, whose terms cover it too.
func (c *component) add(folder string) {
	for ; !c.folders[folder]; folder = filepath.Dir(folder) {
		c.folders[folder] = true
	}
}

// files lists the component's terms.
func (c *component) files() []string {
	var found []string
	for _, folder := range slices.Sorted(maps.Keys(c.folders)) {
		found = append(found, noticesIn(folder)...)
	}
	for _, name := range []string{"licenses", "LICENSES"} {
		found = append(found, noticesIn(filepath.Join(c.root, name))...)
	}
	return found
}

func noticesIn(folder string) []string {
	var found []string
	entries, _ := os.ReadDir(folder) // it need not exist
	for _, entry := range entries {
		isReuseFolder := filepath.Base(folder) == "LICENSES" // whose files are named after their licences
		if !entry.IsDir() && filepath.Ext(entry.Name()) != ".go" && (isReuseFolder || noticeName.MatchString(entry.Name())) {
			found = append(found, filepath.Join(folder, entry.Name()))
		}
	}
	return found
}

func notices(components map[string]*component) (string, error) {
	var text strings.Builder
	text.WriteString("plandem-go includes the software below, each part under its own terms.\n")
	if components[freetype] != nil {
		text.WriteString("\n" + freetypeCredit)
	}
	for _, name := range slices.Sorted(maps.Keys(components)) {
		c := components[name]
		files := c.files()
		// Some distributions move Go's licence away. The modules golang.org/x have the same.
		if len(files) == 0 && name != standardLibrary {
			return "", fmt.Errorf("%s is linked into the program, but has no licence file in %s", name, c.root)
		}
		for _, file := range files {
			content, err := os.ReadFile(file)
			if err != nil {
				return "", err
			}
			place := filepath.ToSlash(strings.TrimPrefix(file, c.root+string(filepath.Separator)))
			fmt.Fprintf(&text, "\n==== %s: %s ====\n\n%s\n", strings.TrimSpace(name+" "+c.version), place, strings.TrimRight(decode(content), "\r\n"))
		}
	}
	return text.String(), nil
}

// decode takes what is not UTF-8 for Latin-1.
func decode(content []byte) string {
	if utf8.Valid(content) {
		return string(content)
	}
	letters := make([]rune, len(content))
	for i, b := range content {
		letters[i] = rune(b)
	}
	return string(letters)
}
