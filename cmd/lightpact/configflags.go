package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"github.com/lightpact/lightpact/internal/party/config"
	"github.com/lightpact/lightpact/internal/party/setup"
)

// configFlag names a party's configuration.
type configFlag struct{ path string }

func (f *configFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "config", "",
		"the party's configuration `file`, or its folder (default $"+config.FileVariable+
			", or else "+config.FileName+")")
}

// load returns an error that is marked as bad input.
func (f *configFlag) load() (config.Config, error) {
	path := cmp.Or(f.path, os.Getenv(config.FileVariable), config.FileName)
	switch info, err := os.Stat(path); {
	case err == nil && info.IsDir():
		path += string(os.PathSeparator) + config.FileName
	case errors.Is(err, fs.ErrNotExist) && path == config.FileName:
		return config.Config{}, badInput(fmt.Errorf("there is no %s here; name the party's folder with --config or %s",
			config.FileName, config.FileVariable))
	}
	c, err := config.Load(path, os.Environ())
	if err != nil {
		return c, badInput(err)
	}
	return c, nil
}

// loadWithLogger is load for a verb that runs until it is stopped.
func (f *configFlag) loadWithLogger(cmd *cobra.Command) (config.Config, *slog.Logger, error) {
	c, err := f.load()
	if err != nil {
		return c, nil, err
	}
	options := &slog.HandlerOptions{Level: c.Log.Level}
	var handler slog.Handler = slog.NewTextHandler(cmd.ErrOrStderr(), options)
	if c.Log.Format == "json" {
		handler = slog.NewJSONHandler(cmd.ErrOrStderr(), options)
	}
	logger := slog.New(handler)
	if len(c.UnknownVariables) > 0 {
		logger.Warn("ignoring variables that name no setting", "party", c.Party, "variables", c.UnknownVariables)
	}
	return c, logger, nil
}

// markRefusal marks err as bad input if the user's flags or files caused it.
func markRefusal(err error) error {
	if _, refused := errors.AsType[setup.Refusal](err); refused {
		return badInput(err)
	}
	return err
}
