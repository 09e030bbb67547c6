"""Step 5: shares, heterozygosity and intermixing, by distance grown."""
