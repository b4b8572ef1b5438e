"""Decision trees and the distributions at their leaves."""
