package suite

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// findTasks takes every PDDL file below a folder that has no "domain" in its
// name as a problem. It leaves out hidden folders and the sweep's own output.
func findTasks(folder, out string) ([]Task, error) {
	root, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	if out, err = filepath.Abs(out); err != nil {
		return nil, err
	}
	var tasks []Task
	err = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		base, problem := strings.ToLower(entry.Name()), filepath.Join(root, name)
		hidden := strings.HasPrefix(base, ".")
		if entry.IsDir() && (hidden || problem == out) {
			return fs.SkipDir
		}
		if entry.IsDir() || hidden || path.Ext(base) != ".pddl" || strings.Contains(base, "domain") {
			return nil
		}
		domain := findDomain(problem)
		if domain == "" {
			return usagef("%s has no domain file: looked for %s", problem, strings.Join(domainNames(entry.Name()), ", "))
		}
		group := path.Dir(name)
		if group == "." {
			group = filepath.Base(root)
		}
		tasks = append(tasks, Task{Name: name, Group: group, Domain: domain, Problem: problem})
		return nil
	})
	return tasks, err
}

// domainNames lists the ways in which the competitions name a problem's domain
// file, the most specific first.
func domainNames(problem string) []string {
	stem := strings.TrimSuffix(problem, filepath.Ext(problem))
	names := []string{stem + "-domain.pddl", stem + "_domain.pddl", "domain-" + stem + ".pddl", "domain_" + stem + ".pddl"}
	if prefix, _, found := strings.Cut(stem, "-"); found {
		names = append(names, prefix+"-domain.pddl")
	}
	if number, found := strings.CutPrefix(stem, "instance-"); found {
		names = append(names, "../domains/domain-"+number+".pddl")
	}
	return append(names, "domain.pddl", "../domain.pddl")
}

func findDomain(problem string) string {
	for _, name := range domainNames(filepath.Base(problem)) {
		folder, base := filepath.Split(filepath.Join(filepath.Dir(problem), name))
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if strings.EqualFold(entry.Name(), base) && !entry.IsDir() {
				return filepath.Join(folder, entry.Name())
			}
		}
	}
	return ""
}
