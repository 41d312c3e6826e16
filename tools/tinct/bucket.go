package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials/processcreds"
	awss3 "github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go/logging"
	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine/s3"
)

// opener opens indexes wherever they are. Its zero value is ready for use.
type opener struct {
	grace  time.Duration
	client *awss3.Client // nil until an S3 URL needs it
}

func (o *opener) addGraceFlag(cmd *cobra.Command) {
	cmd.Flags().DurationVar(&o.grace, "grace", 0, "on S3, keep segments that are no longer needed for this `TIME`, such as 90s or 2h (default 15m)")
}

func (o *opener) checkGrace(cmd *cobra.Command, target location) error {
	switch {
	case !cmd.Flags().Changed("grace"):
		return nil
	case target.storage != onS3:
		return usageError(cmd, errors.New("--grace is for a collection on S3"))
	case o.grace <= 0:
		return usageError(cmd, errors.New("--grace needs a time above 0"))
	}
	return nil
}

func (o *opener) bucketOf(ctx context.Context, at location) (*s3.Bucket, error) {
	if o.client == nil {
		client, err := newS3Client(ctx)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", at, err)
		}
		o.client = client
	}
	return s3.NewBucket(o.client, at.bucket, s3.Options{Grace: o.grace})
}

// newS3Client follows the SDK's usual variables and files.
func newS3Client(ctx context.Context) (*awss3.Client, error) {
	settings, err := config.LoadDefaultConfig(ctx, config.WithLogger(logging.Nop{}))
	if err != nil {
		return nil, fmt.Errorf("read the settings for S3: %w", err)
	}
	if settings.Region == "" {
		return nil, errors.New("no region is set for S3; set AWS_REGION, to us-east-1 if the store has none")
	}
	settings.Credentials = explainedCredentials{settings.Credentials}
	if _, err := settings.Credentials.Retrieve(ctx); err != nil {
		return nil, err
	}
	client := awss3.NewFromConfig(settings, func(options *awss3.Options) {
		// A server of one's own seldom has a host name for each bucket.
		options.UsePathStyle = options.BaseEndpoint != nil
	})
	// The SDK would quote a bad one, with any password in it.
	if endpoint := client.Options().BaseEndpoint; endpoint != nil && !isEndpoint(*endpoint) {
		return nil, errors.New("the endpoint for S3, as in AWS_ENDPOINT_URL, must be like http://127.0.0.1:7070, with no password or query")
	}
	return client, nil
}

func isEndpoint(text string) bool {
	at, err := parseLocation(text)
	return err == nil && at.storage == onWeb && !strings.ContainsAny(text, "@?#")
}

// explainedCredentials says what to do where the SDK finds no credentials.
type explainedCredentials struct{ source aws.CredentialsProvider }

func (c explainedCredentials) Retrieve(ctx context.Context) (aws.Credentials, error) {
	found, err := c.source.Retrieve(ctx)
	if err == nil {
		return found, nil
	}
	if errors.As(err, new(*processcreds.ProviderError)) {
		// Its message may quote all that the program printed.
		return found, errors.New("the profile's credential_process gave no credentials for S3")
	}
	return found, fmt.Errorf("found no credentials for S3; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE (%w)", err)
}
