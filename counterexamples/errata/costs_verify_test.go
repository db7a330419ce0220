//go:build verify

package errata

func init() { correctedSizes = append(correctedSizes, 4) }
